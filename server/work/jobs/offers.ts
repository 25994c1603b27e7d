import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import type { Requester } from '../../../model/fair-queue.ts';
import type { JobBoard, JobEnd, JobKind } from '../../../storage/jobs/board.ts';
import { Background } from '../background.ts';

export interface Offer {
  /** It settles in any case. An offer that is withdrawn, or of which the board can tell nothing, is lost. */
  end: Promise<JobEnd>;
  /** Gives false if a worker has taken the task. */
  withdraw(): Promise<boolean>;
}

const POLL_MS = 200;
/** Puts all background work behind all other work. */
const BACKGROUND_RANK = 1_000_000;

/** Offers tasks of one kind to the workers, and watches what becomes of them. */
export class Offers {
  readonly #board: JobBoard;
  readonly #kind: JobKind;
  readonly #watched = new Map<string, (end: JobEnd) => void>();
  /** How many offers each line has open. A client's first goes before anybody's second. */
  readonly #counts = new Map<string, number>();
  readonly #watching: Background;

  constructor(board: JobBoard, kind: JobKind, log: Logger) {
    this.#board = board;
    this.#kind = kind;
    this.#watching = new Background(log, POLL_MS, async () => {
      const ids = [...this.#watched.keys()];
      if (ids.length === 0) return;
      const ends = await board.collect(kind, ids).catch((error: unknown) => {
        for (const id of ids) this.#watched.get(id)?.('lost');
        throw error;
      });
      for (const [id, end] of ends) this.#watched.get(id)?.(end);
    });
  }

  make(task: unknown, { client, background = false }: Requester): Offer {
    const [id, line, { promise, resolve }] = [
      randomUUID(),
      `${background} ${client}`,
      Promise.withResolvers<JobEnd>(),
    ];
    const rank = this.#count(line, 1) + (background ? BACKGROUND_RANK : 0);
    const posted = this.#board.post(this.#kind, [{ id, client, rank, task }]).then(
      () => void this.#watched.set(id, resolve),
      () => resolve('lost'),
    );
    return {
      end: promise.finally(() => {
        this.#watched.delete(id);
        this.#count(line, -1);
      }),
      withdraw: async () => {
        await posted;
        // Without the database the task may be done twice, which does no harm.
        const isBack = await this.#board.withdraw(this.#kind, id).catch(() => true);
        if (isBack) resolve('lost');
        return isBack;
      },
    };
  }

  async close(): Promise<void> {
    await this.#watching.stop();
    for (const resolve of this.#watched.values()) resolve('lost');
  }

  #count(line: string, more: number): number {
    const count = (this.#counts.get(line) ?? 0) + more;
    if (count > 0) this.#counts.set(line, count);
    else this.#counts.delete(line);
    return count;
  }
}
