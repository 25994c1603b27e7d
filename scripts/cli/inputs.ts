/** Keeps a command from writing over a file that it has read, under whatever name. */
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { behindLinks } from '../../model/content/staging.ts';
import { Failure } from '../../model/failure.ts';
import type { Source } from '../../model/sources/source.ts';
import { isStandardOutput } from './output.ts';

const inputs = new Set<string>();

export function recordingInputs(source: Source): Source {
  return {
    forOperation: () => recordingInputs(source.forOperation?.() ?? source),
    list: async (folder) => source.list?.(folder),
    async open(url) {
      const file = await source.open(url);
      inputs.add(file.uri);
      return file;
    },
  };
}

/** `except` is the address of a file that may be changed where it is. */
export function requireNoInput(output: string, except?: string): void {
  if (isStandardOutput(output) || !statSync(output, { throwIfNoEntry: false })) return;
  const target = behindLinks(output);
  const isTarget = (uri: string): boolean =>
    uri.startsWith('file:') && behindLinks(fileURLToPath(uri)) === target;
  if ([...inputs].some(isTarget) && !(except && isTarget(except)))
    throw new Failure(
      'same-file',
      `${output} is a file of the model, and would be lost. Give the output another name.`,
    );
}
