import { fileURLToPath } from 'node:url';
import { Failure } from '../../model/failure.ts';
import { toUrl } from '../../model/sources/address.ts';
import { writeOutput } from './output.ts';

export const DROP_SIGNATURES = ['--drop-signatures', 'remove the signatures that the change voids'] as const;

export function localUrl(file: string): string {
  const url = toUrl(file);
  if (url.protocol === 'file:') return url.href;
  throw new Failure(
    'not-local',
    `${file} is changed where it is, so it must be a local file. Clone or download it first.`,
  );
}

export function rewrite(uri: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  return writeOutput(fileURLToPath(uri), chunks);
}
