/**
 * Keeps the log in step with git, although the two share no transaction. The entries of a move are written before it,
 * as waiting, and afterwards kept or removed by what git then has. All that is done under a lock, so whoever next
 * takes the lock can settle the entries of a server that died: no other move can have come between.
 */
import {
  type Activity,
  type Move,
  recordActivity,
  settleActivity,
  unsettledActivity,
} from '../../storage/catalog/activity.ts';
import { mergeBase, refTargets } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import type { Unlock } from '../../storage/git/repository-lock.ts';
import type { ReadContext } from '../hosted/context.ts';

type LogContext = Pick<ReadContext, 'caller' | 'catalog' | 'git'>;

/** The `target` of the ref `HEAD` is the name of a branch. */
export interface PlannedMove extends Move {
  /** What else the move changes. */
  entries: Activity[];
}

/** The end of the last turn that this process has asked for, by repository. Many would starve at the lock itself. */
const lastTurns = new Map<string, Promise<void>>();

/** One writer's turn to move a repository's refs. */
export class MoveLog {
  readonly #context: LogContext;
  readonly #repositoryId: string;
  #unlock: Unlock | undefined;

  constructor(context: LogContext, repositoryId: string) {
    this.#context = context;
    this.#repositoryId = repositoryId;
  }

  /** Waits until no other ref of the repository can move. The caller must call `end`, even if this throws. */
  async begin(): Promise<void> {
    const [id, { promise: turn, resolve: endTurn }] = [this.#repositoryId, Promise.withResolvers<void>()];
    const earlier = lastTurns.get(id);
    lastTurns.set(id, turn);
    const leave = (): void => {
      if (lastTurns.get(id) === turn) lastTurns.delete(id);
      endTurn();
    };
    await earlier;
    const unlock = await this.#context.git.lock(id, 'move').catch((error: unknown) => {
      leave();
      throw error;
    });
    this.#unlock = () => unlock().finally(leave);
    await this.#settle();
  }

  /** Notes the moves that git is about to be asked for. `objects` must include their targets. */
  async expect(moves: PlannedMove[], objects: GitObjects, proposal: number | undefined): Promise<void> {
    const [{ caller, catalog }, present] = [this.#context, await this.#targets()];
    const entries: [Activity, Move][] = [];
    for (const { entries: others, ...move } of moves) {
      // A client says where it takes the ref to be, and git deletes a ref even if that is wrong.
      const before = present.get(move.ref);
      if (before === move.target) continue;
      for (const entry of [await entryOf(objects, move, before), ...others])
        entries.push([{ ...entry, ...(proposal && { proposal }) }, move]);
    }
    await catalog.transaction().execute(async (transaction) => {
      for (const [entry, move] of entries)
        await recordActivity(transaction, this.#repositoryId, caller, entry, move);
    });
  }

  /** Call this once git has ended, however it did. It does nothing if no turn has begun. */
  async end(): Promise<void> {
    const unlock = this.#unlock;
    this.#unlock = undefined;
    if (unlock) await this.#settle().finally(unlock);
  }

  async #settle(): Promise<void> {
    const waiting = await unsettledActivity(this.#context.catalog, this.#repositoryId);
    if (waiting.length === 0) return;
    const present = await this.#targets();
    await settleActivity(
      this.#context.catalog,
      this.#repositoryId,
      waiting.map(({ number, move }) => ({ number, isMade: present.get(move.ref) === move.target })),
    );
  }

  async #targets(): Promise<Map<string, string>> {
    const [{ git }, id] = [this.#context, this.#repositoryId];
    return (await refTargets(git.objects(id))).set('HEAD', await git.defaultBranch(id));
  }
}

async function entryOf(
  objects: GitObjects,
  { ref, target }: Move,
  before: string | undefined,
): Promise<Activity> {
  const values = { before: before ?? null, after: target ?? null };
  if (ref === 'HEAD') return { kind: 'settings', what: 'default branch', ...values };
  // Git moves a tag only by force, even to a later commit.
  const isForced =
    before &&
    target &&
    (ref.startsWith('refs/tags/') || (await mergeBase(objects, before, target)) !== before);
  return { kind: 'ref', what: ref, ...values, ...(isForced && { forced: true }) };
}

/** Runs `work` while no ref of the repository moves, and with every earlier move in the log. */
export async function betweenMoves<Result>(
  context: LogContext,
  repositoryId: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const log = new MoveLog(context, repositoryId);
  try {
    await log.begin();
    return await work();
  } finally {
    await log.end();
  }
}

/** Settles the entries of a move that is under way, or whose server has died. */
export async function settleLeftMoves(context: LogContext, repositoryId: string): Promise<void> {
  if ((await unsettledActivity(context.catalog, repositoryId)).length > 0)
    await betweenMoves(context, repositoryId, async () => {});
}
