/** Whether the instance that a link led to, and the one that it leads to now, belong to the same part. */
import { noneOnFailure } from '../failure.ts';
import { findOwners } from '../graph/ownership.ts';
import { finalReplacement } from '../graph/walk.ts';
import { objectName } from '../product/building.ts';
import { cardsOf, nodesByName } from '../product/identity/inventory.ts';
import { matchCards } from '../product/identity/match.ts';
import type { Product } from '../product/products.ts';
import { assemble } from '../resolve/assemble.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Revision, revisionOf } from '../resolve/revision.ts';
import { wholeModelOf } from '../resolve/whole-model.ts';
import { lastSegment } from '../sources/address.ts';
import { MASTER } from '../sources/source.ts';
import { masterAt, masterSummary } from '../summary/master.ts';
import { sharingOf } from '../summary/sharing.ts';
import { changeAmong } from '../summary/surroundings.ts';
import { confine } from './diff/narrow.ts';

/** An instance, such as `#12`, and the file that it is written in. */
export interface InstancePlace {
  uri: string;
  id: string;
}

export type PlacePair = Record<'before' | 'after', InstancePlace>;

/** It is `unknown` if a model cannot be read, or if an instance belongs to no one product, occurrence or object. */
export type PartVerdict = { is: 'same' | 'unknown' } | { is: 'other'; before: string; after: string };

/** Gives a verdict for each pair. Each two models are read and matched once, however many pairs lie in them. */
export async function samePart(resolver: Resolver, pairs: PlacePair[]): Promise<PartVerdict[]> {
  const verdicts = pairs.map((): PartVerdict => ({ is: 'unknown' }));
  const placed: (PlacePair & { at: number; roots: [string, string] })[] = [];
  const roots = new Map<string, string>();
  const rootOf = async ({ uri }: InstancePlace): Promise<string> =>
    roots.get(uri) ??
    (roots
      .set(uri, (await masterListing(resolver, uri)) ?? (await wholeModelOf(resolver, uri)))
      .get(uri) as string);
  // Namesakes may differ in little but what uses them.
  for (const [at, { before, after }] of pairs.entries())
    placed.push({ at, before, after, roots: [await rootOf(before), await rootOf(after)] });
  for (const group of Map.groupBy(placed, ({ roots }) => roots.join(' ')).values()) {
    const [oldRoot, newRoot] = (group[0] as (typeof placed)[number]).roots;
    if (await areSameInExtracts(resolver, [oldRoot, newRoot], group)) {
      for (const { at } of group) verdicts[at] = { is: 'same' };
      continue;
    }
    const old = await partsIn(resolver, oldRoot).catch(noneOnFailure);
    const now = old && (await partsIn(resolver, newRoot).catch(noneOnFailure));
    if (!old || !now) continue;
    const match = matchCards(cardsOf(old.revision), cardsOf(now.revision));
    for (const { at, before, after } of group) {
      const [had, has] = [old.nameAt(before), now.nameAt(after)];
      if (had === undefined || has === undefined) continue;
      verdicts[at] =
        match.pairs.get(has) === had
          ? { is: 'same' }
          : { is: 'other', before: old.describe(had), after: now.describe(has) };
    }
  }
  return verdicts;
}

/** The address of the master beside a file, if it lists that file. It is found without parsing the master again. */
async function masterListing(resolver: Resolver, uri: string): Promise<string | undefined> {
  const master = await masterAt(resolver, new URL(MASTER, uri).href);
  return master && sharingOf(await masterSummary(resolver, master)).places.has(lastSegment(uri))
    ? master.uri
    : undefined;
}

/** Nearly always every pair is the same part, and the changed fragments show it. Any other verdict takes the whole models. */
async function areSameInExtracts(resolver: Resolver, roots: string[], pairs: PlacePair[]): Promise<boolean> {
  const also = pairs.flatMap(({ before, after }) => [lastSegment(before.uri), lastSegment(after.uri)]);
  const change = also.includes(MASTER) ? undefined : await changeAmong(resolver, roots);
  const [sides] = (change && (await confine(resolver, change, {}, { toCompare: true, also })))?.sides ?? [];
  if (!sides) return false;
  const [old, now] = [new Parts(sides.before), new Parts(sides.after)];
  // The anchors are what is in question here, so unlike in a diff they are no evidence.
  const match = matchCards(cardsOf(sides.before), cardsOf(sides.after));
  return pairs.every(({ before, after }) => {
    const had = old.nameAt(before);
    return had !== undefined && match.pairs.get(now.nameAt(after) ?? '') === had;
  });
}

async function partsIn(resolver: Resolver, root: string): Promise<Parts> {
  return new Parts(await revisionOf(await assemble(resolver, root, { partial: true })));
}

/** The products, occurrences and IFC objects of one model, and what belongs to each. */
class Parts {
  readonly revision: Revision;
  readonly #nodes: Map<string, number>;
  readonly #names: Map<number, string>;
  #owners: Int32Array | undefined;

  constructor(revision: Revision) {
    this.revision = revision;
    this.#nodes = nodesByName(revision);
    this.#names = new Map([...this.#nodes].map(([name, node]) => [node, name]));
  }

  nameAt({ uri, id }: InstancePlace): string | undefined {
    const { model, products } = this.revision;
    const { files, replaced } = model.asWritten;
    const file = [...files].find(([fragment]) => fragment.uri === uri)?.[1];
    const row = file?.table.rowOf(id) ?? -1;
    if (!file || row < 0) return undefined;
    const node = finalReplacement(replaced, file.first + row);
    const name = this.#names.get(node) ?? this.#names.get(this.#ownerOf(node));
    if (name !== undefined) return name;
    // Parts may share an instance, such as their origin. In a part's own file it stands for that part.
    const [only, second] = products.filter(
      (product) => model.locationOf(mainNode(product)).fragment.uri === uri,
    );
    return second ? undefined : only?.name;
  }

  /** A title alone does not tell namesakes apart, so a product is given with an assembly that holds it. */
  describe(name: string): string {
    const { analysis, products } = this.revision;
    const titleOf = (product: Product): string => JSON.stringify(product.title || product.name);
    for (const product of products) {
      const [parent] = product.parents;
      if (product.name === name) return titleOf(product) + (parent ? ` in ${titleOf(parent)}` : '');
      const used = product.occurrences.find((occurrence) => `${product.name}.${occurrence.name}` === name);
      if (used) return `an occurrence of ${titleOf(used.product)} in ${titleOf(product)}`;
    }
    const node = this.#nodes.get(name) as number;
    return `${analysis.graph.typeOf(node)} ${JSON.stringify(objectName(analysis.graph, node) || name)}`;
  }

  #ownerOf(node: number): number {
    const { analysis, products } = this.revision;
    const seedsOf = (product: Product): [number, number][] =>
      [
        ...product.definitions.flatMap(({ node, shapes }) => [node, ...shapes]),
        ...product.representations,
      ].map((part) => [part, mainNode(product)]);
    const nobody = analysis.graph.size;
    this.#owners ??= findOwners(analysis.graph, analysis.walk, {
      seeds: [
        ...products.flatMap(seedsOf),
        ...[...this.#names.keys()].map((own): [number, number] => [own, own]),
      ],
      join: () => nobody,
      unclaiming: nobody,
    });
    return this.#owners[node] as number;
  }
}

function mainNode({ definitions }: Product): number {
  return definitions[0]?.node as number;
}
