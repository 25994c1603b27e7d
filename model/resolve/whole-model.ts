import { noneOnFailure } from '../failure.ts';
import { schemaPopulation } from '../p21/header.ts';
import { lastSegment } from '../sources/address.ts';
import { MASTERS } from '../sources/source.ts';
import type { Resolver } from './resolver.ts';
import { hasSplitMark } from './split-mark.ts';

/** For a fragment of a split model, the address of its master file. Any other file is a whole model itself. */
export async function wholeModelOf(resolver: Resolver, uri: string): Promise<string> {
  const file = await resolver.open(uri).catch(noneOnFailure);
  if (!file || !hasSplitMark(file.interface.header)) return uri;
  const master = await resolver.open(new URL(MASTERS[0] as string, file.uri).href).catch(noneOnFailure);
  const isListed =
    master && schemaPopulation(master.interface).some((entry) => entry.uri === lastSegment(file.uri));
  return isListed ? master.uri : uri;
}
