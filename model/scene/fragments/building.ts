/** The tree of a split building: that of its library, with each storey opened when it is reached. */
import { noneOnFailure } from '../../failure.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import { LIBRARY } from '../../summary/lone-fragment.ts';
import { forwardOf, type Master, masterAt, masterSummary } from '../../summary/master.ts';
import { sharingOf } from '../../summary/sharing.ts';
import { type SummaryKind, summarise } from '../../summary/summarise.ts';
import { DRAWING_VERSION, warningsOf } from '../drawing.ts';
import type { Keep } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import type { Child, Outline } from '../outline.ts';
import { NotAsSplit, type Tree } from '../tree.ts';
import { additionOf } from './storey.ts';

interface Skeleton {
  /** The library's tree, with the storeys in it as components. */
  roots: Child[];
  /** By its file, the name of the object that holds each storey. */
  holders: Map<string, string>;
  omissions: Omission[];
}

/** The library is read with each storey. Unless it is small, or small in all, reading the model whole is cheaper. */
const MOST_LIBRARY_BYTES = { each: 2 ** 18, inAll: 2 ** 26 };

/** Gives nothing if the model has to be read whole. */
export async function buildingTree(
  resolver: Resolver,
  master: Master,
  keep: Keep,
  aliases: Map<string, string[]>,
): Promise<Tree | undefined> {
  const kind: SummaryKind<Skeleton | undefined> = {
    name: 'building skeleton',
    version: DRAWING_VERSION,
    make: (own, uri) => skeletonOf(own, uri, keep),
  };
  const skeleton = await summarise(resolver, kind, master.uri, master).catch(noneOnFailure);
  if (!skeleton) return undefined;
  const [diagnostics, told] = [[] as Tree['diagnostics'], new Set<string>()];
  const tell = (omissions: Omission[]): void => {
    const fresh = omissions.filter(
      ({ code, message }) => code !== 'no-geometry' && told.size < told.add(message).size,
    );
    diagnostics.push(...warningsOf(master.uri, fresh));
  };
  tell(skeleton.omissions);
  return {
    roots: skeleton.roots,
    async open({ file }) {
      const { tops: [top, rival] = [], omissions = [] } =
        (await additionOf(resolver, new URL(file, master.uri).href, keep)) ?? {};
      if (!top || rival || top.holder !== skeleton.holders.get(file)) throw new NotAsSplit();
      tell(omissions);
      return { outline: top.outline };
    },
    async fileOf(name) {
      const address = await forwardOf(resolver, master, name);
      return address && lastSegment(withoutFragment(address));
    },
    anchorsFor: (name) => [name, ...(aliases.get(name) ?? [])],
    diagnostics,
  };
}

/** The master says which storeys were in one relationship, so only one of those is read to learn what holds them. */
async function skeletonOf(resolver: Resolver, uri: string, keep: Keep): Promise<Skeleton | undefined> {
  const summary = await masterSummary(resolver, (await masterAt(resolver, uri)) as Master);
  const addressOf = (file: string): string => new URL(file, uri).href;
  const { size = Infinity } = (await settingsOf(resolver).source.open(new URL(addressOf(LIBRARY)))).content;
  if (size > MOST_LIBRARY_BYTES.each && size * summary.files.length > MOST_LIBRARY_BYTES.inAll)
    return undefined;
  const library = await additionOf(resolver, addressOf(LIBRARY), keep);
  if (!library) return undefined;

  const [sharing, holders] = [sharingOf(summary), new Map<string, string>()];
  let hasGeometry = hasShapes(library.omissions);
  for (const file of summary.files) {
    if (file === LIBRARY || (holders.has(file) && hasGeometry)) continue;
    const storey = await additionOf(resolver, addressOf(file), keep);
    const holder = storey?.tops[0]?.holder;
    if (!storey || holder === undefined) return undefined;
    hasGeometry ||= hasShapes(storey.omissions);
    const piece = sharing
      .sharesOf(file)
      .find(({ number, hash }) => hash === undefined && number === storey.heldBy);
    for (const share of (piece && !holders.has(file) && sharing.entries[piece.entry]) || [{ file }])
      if (share.file.endsWith('.ifc') && share.file !== LIBRARY) holders.set(share.file, holder);
  }
  const held = Map.groupBy(holders.keys(), (file) => holders.get(file));
  const withStoreys = ({ node, children }: Outline): Child => {
    const storeys = held.get(node.name)?.map((file) => ({ outline: { file } })) ?? [];
    held.delete(node.name);
    return {
      outline: {
        node,
        children: [...children.map((child) => withStoreys(child.outline as Outline)), ...storeys],
      },
    };
  };
  const roots = library.tops.map(({ outline }) => withStoreys(outline));
  // A storey that nothing in the library's tree holds is left over.
  return held.size === 0 && hasGeometry ? { roots, holders, omissions: library.omissions } : undefined;
}

function hasShapes(omissions: Omission[]): boolean {
  return !omissions.some(({ code }) => code === 'no-geometry');
}
