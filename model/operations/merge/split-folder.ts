/** A split model on this machine, read for merging or for checking in. */
import { Failure } from '../../failure.ts';
import { isError } from '../../p21/diagnostics.ts';
import { Incomplete } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Revision } from '../../resolve/revision.ts';
import { type EarlierSplit, namesInFolder, readEarlierSplit } from '../split/earlier.ts';

export interface SplitFolder extends EarlierSplit {
  path: string;
  revision: Revision;
}

/** It refuses a folder that is not whole, since what is missing would count as removed. */
export async function readSplitFolder(resolver: Resolver, path: string): Promise<SplitFolder> {
  const split = await readEarlierSplit(resolver, path, await namesInFolder(path));
  if (!split?.revision)
    throw new Failure(
      'not-a-split',
      `${path} holds no model that split wrote. Name the folder of a split model.`,
    );
  if (split.lost.length > 0)
    throw new Failure(
      'not-a-split',
      `${path} lacks ${split.lost.slice(0, 5).join(', ')}, or they are damaged. Restore them first.`,
    );
  const errors = split.revision.model.diagnostics.filter(isError);
  if (errors.length > 0) throw new Incomplete(errors, 'Mend that first.');
  return { ...split, path, revision: split.revision };
}
