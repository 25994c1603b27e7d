/** The header and the anchors of a split model's master file. */
import { isDeepStrictEqual } from 'node:util';
import { type PopulationEntry, withPopulation } from '../../p21/header.ts';
import { type Anchor, type Entity, type Interface, is, isSelfContained, leavesOf } from '../../p21/value.ts';
import type { RetiredName } from '../../product/identity/cards.ts';
import { cardEntities } from '../../product/identity/stored-cards.ts';
import { RELEASE } from '../../release/record.ts';
import { JOINED } from '../../resolve/joined-lists.ts';
import { SHARED } from '../../resolve/shared-copies.ts';
import type { EarlierSplit } from './earlier.ts';
import { inEarlierOrder } from './earlier-layout.ts';

export interface MasterParts {
  /** The export's header, and its own anchors, which lend their tags. */
  header: Entity[];
  exported: Anchor[];
  fragments: string[];
  /** The anchors to offer. An instance of the master is `{ref}` with its number there. */
  anchors: Anchor[];
  /** The entries that make one model of the fragments again. `needed` ones are about more than mere values. */
  sharing: { all: Entity[]; needed: Entity[] };
  retired: RetiredName[];
}

/** What people added to an earlier split, to be kept. */
export interface Additions {
  anchors: Anchor[];
  population: PopulationEntry[];
  /** By file name. */
  pins: Map<string, PopulationEntry>;
}

/**
 * Unless `exact`, the master keeps whatever of the `earlier` one still serves, so that an edit to a part
 * does not change it: the time stamp, the order of its lists, and the entries about copies and pieces.
 */
export function masterInterface(
  { header, exported, fragments, anchors, sharing, retired }: MasterParts,
  additions: Additions | undefined,
  earlier: EarlierSplit | undefined,
  exact: boolean,
): Omit<Interface, 'references'> {
  const earlierEntities = (...types: string[]): Entity[] =>
    earlier?.master.header.filter(({ type }) => types.includes(type)) ?? [];
  const [fileName] = exact ? [] : earlierEntities('FILE_NAME');
  const earlierSharing = earlierEntities(SHARED, JOINED);
  const byHash = Map.groupBy(earlierSharing, ({ parameters }) => String(parameters[0]));
  const keepsSharing =
    !exact &&
    earlier?.fragments.size === fragments.length &&
    fragments.every((file) => earlier.fragments.has(file)) &&
    sharing.needed.every(({ parameters }) =>
      byHash.get(String(parameters[0]))?.some((entity) => isDeepStrictEqual(entity.parameters, parameters)),
    );
  const listed = inEarlierOrder(fragments, (file) => file, [...(earlier?.fragments.keys() ?? [])]).map(
    (file) => additions?.pins.get(file) ?? { uri: file, stamp: null, digest: null },
  );
  const added = additions?.anchors ?? [];
  return {
    header: [
      ...withPopulation(
        header
          .filter(({ type }) => type !== RELEASE)
          .map((entity) => (entity.type === 'FILE_NAME' ? (fileName ?? entity) : entity)),
        [...listed, ...(additions?.population ?? [])],
      ),
      ...(keepsSharing ? earlierSharing : sharing.all),
      ...cardEntities({ products: [], objects: [], retired }),
      // A release that the export brings is the newer.
      ...[...header, ...earlierEntities(RELEASE)].filter(({ type }) => type === RELEASE).slice(0, 1),
    ],
    anchors: inEarlierOrder(
      mergedAnchors(anchors, [...exported, ...added], added),
      ({ name }) => name,
      earlier?.master.anchors.map(({ name }) => name) ?? [],
    ),
  };
}

/** Of two anchors with one name the later wins. `tagged` lends its tags; `optional` fills names that are free. */
function mergedAnchors(anchors: Anchor[], tagged: Anchor[], optional: Anchor[]): Anchor[] {
  const merged = new Map(anchors.map((anchor) => [anchor.name, anchor]));
  for (const anchor of optional)
    if (!merged.has(anchor.name) && isSelfContained(anchor.item)) merged.set(anchor.name, anchor);
  for (const { name, tags } of tagged) {
    const anchor = merged.get(name);
    // A tag that names an instance would name another in the new numbering.
    const plain = Object.entries(tags).filter(
      ([, value]) => !leavesOf(value).some((leaf) => is(leaf, 'ref')),
    );
    if (anchor && plain.length > 0)
      merged.set(name, { ...anchor, tags: { ...Object.fromEntries(plain), ...anchor.tags } });
  }
  return [...merged.values()];
}
