import { statfs } from 'node:fs/promises';
import { messageOf, Outage, systemCode } from '../model/failure.ts';

/** How long PostgreSQL or S3 may be silent, by default. */
export const STORAGE_MS = 30_000;

const NOTHING_LOST = 'Nothing that was accepted before is lost.';

export function diskFull(cause?: unknown): Outage {
  return new Outage(
    'disk-full',
    `The server's disk is full. ${NOTHING_LOST} Tell its operator, and try again later.`,
    cause,
  );
}

export function noDatabase(cause: unknown): Outage {
  return new Outage(
    'no-database',
    `The server's database does not answer. ${NOTHING_LOST} Try again soon.`,
    cause,
  );
}

export function noBlobStore(cause: unknown): Outage {
  return new Outage(
    'no-blob-store',
    `The server's store of large files is not working. ${NOTHING_LOST} Try again soon.`,
    cause,
  );
}

/** Node, SQLite, PostgreSQL and MinIO each have their own code for a full disk. Git has only words. */
const FULL = new Set<unknown>(['ENOSPC', 'EDQUOT', 'SQLITE_FULL', '53100', 'XMinioStorageFull']);

export function outageOf(error: unknown): Outage | undefined {
  if (error instanceof Outage) return error;
  return FULL.has(systemCode(error)) ||
    /No space left on device|Disk quota exceeded|Out of diskspace/i.test(messageOf(error))
    ? diskFull(error)
    : undefined;
}

export async function freeBytes(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}
