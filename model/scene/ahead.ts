/** Draws what a change has touched, before anyone asks to see it. */
import { noneOnFailure } from '../failure.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { lastSegment } from '../sources/address.ts';
import { LIBRARY } from '../summary/lone-fragment.ts';
import { isFragmentName, type Master, masterAt, masterSummary } from '../summary/master.ts';
import { sharingOf } from '../summary/sharing.ts';
import type { Keep } from './excerpts.ts';
import { splitTree } from './fragments/split-tree.ts';
import type { Outline } from './outline.ts';
import { buildScene, meshesIn } from './scene.ts';
import { type Extent, FIRST_PIECE, noneIfNotAsSplit } from './tree.ts';

/** Every storey is drawn with the library. When that changes, this much of the building is drawn again. */
const WITH_LIBRARY = { fragments: 1024, nodes: 100_000 };

/** Gives the keys of the meshes of these files. A file that only links to models is passed over. */
export async function drawAhead(resolver: Resolver, uris: string[], keep: Keep): Promise<string[]> {
  const keys: string[][] = [];
  for (const [folder, inFolder] of Map.groupBy(uris, (uri) => new URL('.', uri).href)) {
    const master = await masterAt(resolver, folder);
    const listed = master && sharingOf(await masterSummary(resolver, master)).places;
    const { fragments = [], others = [] } = Object.groupBy(
      inFolder.filter((uri) => uri !== master?.uri),
      (uri) => (isFragmentName(lastSegment(uri)) && listed?.has(lastSegment(uri)) ? 'fragments' : 'others'),
    );
    if (master && fragments.length > 0)
      keys.push(await drawFragments(resolver, master, fragments.map(lastSegment), keep));
    for (const uri of others) {
      const file = await resolver.open(uri).catch(noneOnFailure);
      if (file?.interface.references.length === 0) keys.push(await draw(resolver, uri, keep));
    }
  }
  return [...new Set(keys.flat())];
}

/** The meshes of the model's first picture come first, whether they have changed or not. */
async function drawFragments(
  resolver: Resolver,
  master: Master,
  files: string[],
  keep: Keep,
): Promise<string[]> {
  const tree = await splitTree(resolver, master.uri, keep).catch(noneOnFailure);
  if (!tree) return draw(resolver, master.uri, keep);
  const outlines = new Set<Outline>();
  for (const file of files.filter((name) => name !== LIBRARY)) {
    const top = tree.roots.map(({ outline }) => outline).find((each) => 'file' in each && each.file === file);
    const opened = await tree
      .open(top && 'file' in top ? top : { file })
      .catch(noneIfNotAsSplit)
      .catch(noneOnFailure);
    if (!opened) return draw(resolver, master.uri, keep);
    outlines.add(opened.outline);
  }
  // A set's iterator also visits what is added on the way.
  for (const { children } of outlines)
    for (const { outline } of children) if (!('file' in outline)) outlines.add(outline);
  const budget = files.includes(LIBRARY) ? WITH_LIBRARY : FIRST_PIECE;
  return [
    ...(await draw(resolver, master.uri, keep, { budget })),
    ...[...outlines].flatMap(({ node, pmi }) => [node.mesh ?? [], pmi?.mesh ?? []].flat()),
  ];
}

async function draw(resolver: Resolver, uri: string, keep: Keep, extent?: Extent): Promise<string[]> {
  const scene = await buildScene(resolver, uri, keep, extent).catch(noneOnFailure);
  return scene ? meshesIn(scene) : [];
}
