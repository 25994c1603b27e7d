import { chmod, realpath, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { writeWhole } from '../../model/content/file.ts';
import { Failure } from '../../model/failure.ts';
import { toUrl } from '../../model/link/address.ts';
import type { Resolver } from '../../model/link/resolver.ts';
import { outputUrl } from './options.ts';

export const DROP_SIGNATURES = ['--drop-signatures', 'remove the signatures that the change voids'] as const;

export function localUrl(file: string): string {
  const url = toUrl(file);
  if (url.protocol === 'file:') return url.href;
  throw new Failure(
    'not-local',
    `${file} is changed where it is, so it must be a local file. Clone or download it first.`,
  );
}

/** Replaces a file's bytes, and keeps its permissions and any symbolic link to it. */
export async function rewrite(uri: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const path = await realpath(fileURLToPath(uri));
  const { mode } = await stat(path);
  await writeWhole(path, chunks);
  await chmod(path, mode);
}

export function requireNoInput(resolver: Resolver, output: string): void {
  if (resolver.hasOpened(outputUrl(output)))
    throw new Failure(
      'same-file',
      `${output} is a file of the model, and would be lost. Give the output another name.`,
    );
}
