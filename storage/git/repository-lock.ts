/**
 * A reader-writer lock on a repository's objects, which holds across the servers that share its folder.
 * Whatever moves a ref or repacks takes it shared. Whatever removes objects takes it exclusively, or a ref
 * could come to need an object just as that goes.
 *
 * Each holder makes a file and only then looks for its opponents' files, so of two that arrive together at
 * least one sees the other. A holder touches its file now and then, and one that is left alone is a dead
 * server's.
 */
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, systemCode } from '../../model/failure.ts';

/**
 * A repack is shared with changes of refs, but not with another repack. `move` is taken besides another kind, for
 * the moment in which refs move, and keeps out only other moves.
 */
export type LockKind = 'shared' | 'repack' | 'exclusive' | 'move';
export type Unlock = () => Promise<void>;

const OPPONENTS: Record<LockKind, LockKind[]> = {
  shared: ['exclusive'],
  repack: ['repack', 'exclusive'],
  exclusive: ['shared', 'repack', 'exclusive'],
  move: ['move'],
};
const TOUCH_MS = 2000;
const STALE_MS = 30_000;
/** Every push waits for a dead server's move, so that is given up sooner. */
const STALE_MOVE_MS = 10_000;
const POLL_MS = 25;

/** Waits at most `waitMs` for its turn. The caller must unlock. */
export async function lockRepository(repository: string, kind: LockKind, waitMs: number): Promise<Unlock> {
  const folder = join(repository, 'anchorage-locks');
  const own = `${kind}.${randomUUID()}`;
  const path = join(folder, own);
  await mkdir(folder).catch((error: unknown) => {
    if (systemCode(error) !== 'EEXIST') throw error;
  });
  const touching = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), TOUCH_MS).unref();
  const unlock: Unlock = () => {
    clearInterval(touching);
    return rm(path, { force: true });
  };
  const [opponents, deadline] = [opponentsOf(folder, own, OPPONENTS[kind]), performance.now() + waitMs];
  try {
    await writeFile(path, '');
    for (let others = await opponents(); others.length > 0; others = await opponents()) {
      // An exclusive holder keeps its place while the shared ones finish, so that new ones cannot starve it.
      const givesWay = kind !== 'exclusive' || others.some((name) => name.startsWith('exclusive.'));
      if (givesWay) await rm(path, { force: true });
      if (performance.now() > deadline)
        throw new Failure('busy', 'The repository is being pushed to, repacked or purged. Try again soon.');
      await sleep(POLL_MS * (1 + Math.random()));
      if (givesWay) await writeFile(path, '');
    }
    return unlock;
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Lists the living opponents each time it is called. Staleness is timed here, since a shared volume's clock may differ. */
function opponentsOf(folder: string, own: string, kinds: LockKind[]): () => Promise<string[]> {
  const unchangedSince = new Map<string, number>();
  return async () => {
    const living: string[] = [];
    for (const name of await readdir(folder)) {
      if (name === own || !kinds.some((kind) => name.startsWith(`${kind}.`))) continue;
      const file = await stat(join(folder, name)).catch(() => undefined);
      if (!file) continue;
      const state = `${name} ${file.mtimeMs}`;
      const since = unchangedSince.get(state) ?? performance.now();
      unchangedSince.set(state, since);
      const staleMs = name.startsWith('move.') ? STALE_MOVE_MS : STALE_MS;
      if (performance.now() - since > staleMs) await rm(join(folder, name), { force: true });
      else living.push(name);
    }
    return living;
  };
}
