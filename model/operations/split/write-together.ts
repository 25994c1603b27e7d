import { renameSync, rmSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { behindLinks, openReplacement, stagingPath, withStaging } from '../../content/staging.ts';
import { semaphore } from '../../semaphore.ts';
import type { SplitFile } from './fragments.ts';

export const FILES_AT_ONCE = 8;

/** Nothing takes its place until all are written, and the last goes last. */
export async function writeTogether(folder: string, files: SplitFile[], removed: string[]): Promise<void> {
  for (const each of new Set([folder, ...files.map(({ name }) => dirname(join(folder, name)))]))
    await mkdir(each, { recursive: true });
  const writes = files.map((file) => {
    const path = behindLinks(join(folder, file.name));
    return { file, path, staging: stagingPath(path) };
  });
  await withStaging(
    writes.map(({ staging }) => staging),
    async () => {
      const limited = semaphore(FILES_AT_ONCE);
      const outcomes = await Promise.allSettled(
        writes.map(({ file, path, staging }) =>
          limited(async () => {
            const handle = await openReplacement(staging, path);
            await writeFile(handle, file.chunks(true)).finally(() => handle.close());
          }),
        ),
      );
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
      // Without a pause, so that an interruption cannot leave a mix of two splits.
      for (const { staging, path } of writes) renameSync(staging, path);
      for (const path of removed) rmSync(path);
    },
  );
}
