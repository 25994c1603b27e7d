import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Git holds a ref's lock for milliseconds. */
const STALE_MS = 5000;

/** A git that was killed leaves its locks, and those refs could never move again. Waits until each is gone or stale. */
export async function clearStaleLocks(folder: string, refs: string[]): Promise<void> {
  // The names are a client's, and git has not looked at them yet.
  const named = refs.filter((ref) => ref.startsWith('refs/') && !ref.includes('..'));
  for (const name of ['HEAD', 'packed-refs', ...named]) {
    const path = join(folder, `${name}.lock`);
    let [seen, since] = ['', 0];
    for (;;) {
      const lock = await stat(path).catch(() => undefined);
      if (!lock?.isFile()) break;
      // The lock's age is measured by this machine's clock, since a shared volume's clock may differ.
      const identity = `${lock.ino} ${lock.mtimeMs}`;
      if (identity !== seen) [seen, since] = [identity, performance.now()];
      if (performance.now() - since > STALE_MS) await rm(path, { force: true });
      else await sleep(20);
    }
  }
}
