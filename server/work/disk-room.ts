import { diskFull, freeBytes } from '../../storage/outages.ts';
import type { Services } from '../services.ts';

/** Refuses a write before it starts, while there is still room for the catalog and for a clear answer. */
export async function requireDiskRoom({ git, limits }: Services, bytes = 0): Promise<void> {
  if ((await freeBytes(git.root)) < limits.diskReserveBytes + bytes) throw diskFull();
}
