import type { GitStore } from '../../storage/git/store.ts';
import { diskFull, freeBytes } from '../../storage/outages.ts';
import type { ServerLimits } from '../limits.ts';

/** Refuses a write before it starts, while there is still room for the catalog and for a clear answer. */
export async function requireDiskRoom(
  { git, limits }: { git: GitStore; limits: ServerLimits },
  bytes = 0,
): Promise<void> {
  if ((await freeBytes(git.root)) < limits.diskReserveBytes + bytes) throw diskFull();
}
