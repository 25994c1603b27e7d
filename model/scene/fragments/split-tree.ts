/** Chooses how the tree of a split model is read. */
import { is } from '../../p21/value.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import {
  type Forward,
  forwardsOf,
  isFragmentName,
  type Master,
  masterAt,
  masterSummary,
} from '../../summary/master.ts';
import { type SummaryKind, summarise } from '../../summary/summarise.ts';
import { topFragments } from '../../summary/tops.ts';
import { DRAWING_VERSION } from '../drawing.ts';
import type { Keep } from '../excerpts.ts';
import type { Tree } from '../tree.ts';
import { assemblyTree } from './assembly.ts';
import { buildingTree } from './building.ts';

/** The entities that bear on a drawing. If the master has one itself, it spans fragments. */
const DRAWN =
  /[=()](\w*STYLED_?ITEM|\w+_BREP|BREP_\w+|\w*SHAPE_REPRESENTATION\w*|SHAPE_ASPECT\w*|\w+_USAGE_OCCURRENCE|PRODUCT_DEFINITION|\w+_TOLERANCE|DRAUGHTING_MODEL|CONSTRUCTIVE_\w+|IFCREL(AGGREGATES|NESTS|VOIDS\w+|PROJECTS\w+|ADHERES\w+|CONTAINED\w+|POSITIONS|ASSOCIATESMATERIAL|DEFINESBYTYPE))\(/;

/** Gives nothing unless `uri` is a split model, or a product's fragment in one, that can be read by fragments. */
export async function splitTree(resolver: Resolver, uri: string, keep: Keep): Promise<Tree | undefined> {
  const [address, file] = [withoutFragment(uri), lastSegment(withoutFragment(uri))];
  const isProduct = isFragmentName(file) && file.endsWith('.stp');
  const master = await masterAt(resolver, isProduct ? new URL('.', address).href : address);
  const aliases = master && (await summarise(resolver, ALIASES, master.uri, master));
  if (!master || !aliases) return undefined;
  if (isProduct) return assemblyTree(resolver, keep, { master, uri: address, files: [file] });
  if (await summarise(resolver, IS_BUILDING, master.uri, master))
    return buildingTree(resolver, master, keep, aliases);
  const files = (await topFragments(resolver, master)).map(lastSegment);
  return files.length > 0
    ? assemblyTree(resolver, keep, { master, uri: master.uri, files, aliases })
    : undefined;
}

/** By what they stand for, the anchors that are not named after it. It is null if the master says more than its fragments. */
const ALIASES: SummaryKind<Map<string, string[]> | null> = {
  name: 'aliases',
  version: DRAWING_VERSION,
  async make(resolver, uri) {
    const summary = await masterSummary(resolver, (await masterAt(resolver, uri)) as Master);
    const { files, pins, anchors, body, isPlain } = summary;
    if (!isPlain || pins.length > 0 || DRAWN.test(body.toString('latin1'))) return null;
    const tagged = anchors.flatMap(({ name, item }): Forward[] => {
      const [file = '', anchor] = is(item, 'uri') ? item.uri.split('#') : [];
      return anchor === undefined ? [] : [{ name, file, anchor }];
    });
    const [aliases, products] = [new Map<string, string[]>(), new Set<string>()];
    const consider = ({ name, file, anchor }: Forward): void => {
      const stem = file.replace(/\.\w+$/, '');
      const isOwn =
        file.endsWith('.ifc') || [stem, `${stem}_shape`, `${stem}_pds`, `${stem}_wcs`].includes(anchor);
      if (anchor === stem) products.add(file);
      if (name === (isOwn ? anchor : `${stem}.${anchor}`)) return;
      const identity = file.endsWith('.ifc') ? anchor : isOwn ? stem : `${stem}.${anchor}`;
      aliases.set(identity, [...(aliases.get(identity) ?? []), name]);
    };
    for (const forward of forwardsOf(summary)) consider(forward);
    for (const forward of tagged) consider(forward);
    // A split workplan has fragments that are no products.
    return files.every((file) => file.endsWith('.ifc') || products.has(file)) ? aliases : null;
  },
};

/** This spares a request from loading the summary of a large master. */
const IS_BUILDING: SummaryKind<boolean> = {
  name: 'is a building',
  version: 1,
  make: async (resolver, uri) =>
    (await masterSummary(resolver, (await masterAt(resolver, uri)) as Master)).files.every((file) =>
      file.endsWith('.ifc'),
    ),
};
