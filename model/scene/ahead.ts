/** Draws what a change has touched, before anyone asks to see it. */
import { noneOnFailure } from '../failure.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { lastSegment } from '../sources/address.ts';
import { isFragmentName, masterAt } from '../summary/master.ts';
import type { Keep } from './excerpts.ts';
import { splitTree } from './fragments/split-tree.ts';
import { buildScene, meshesIn } from './scene.ts';

/** Gives the keys of the meshes of these files. A file that only links to models is passed over. */
export async function drawAhead(resolver: Resolver, uris: string[], keep: Keep): Promise<string[]> {
  const [keys, wholes] = [new Set<string>(), new Set<string>()];
  const draw = async (uri: string, depth?: number): Promise<void> => {
    const scene = await buildScene(resolver, uri, keep, { depth }).catch(noneOnFailure);
    for (const key of scene ? meshesIn(scene) : []) keys.add(key);
  };
  for (const uri of uris) {
    const master = isFragmentName(lastSegment(uri)) && (await masterAt(resolver, new URL('.', uri).href));
    if (!master) {
      const file = (await masterAt(resolver, uri))
        ? undefined
        : await resolver.open(uri).catch(noneOnFailure);
      if (file?.interface.references.length === 0) wholes.add(uri);
    } else if (uri.endsWith('.stp') && (await splitTree(resolver, uri, keep))) await draw(uri, 1);
    else wholes.add(master.uri);
  }
  for (const uri of wholes) await draw(uri);
  return [...keys];
}
