/** How the fragments of a split model hang together, as their outlines and the master tell. */
import { memoryContent } from '../content/content.ts';
import { schemas } from '../p21/header.ts';
import { is, isSelfContained } from '../p21/value.ts';
import { writeInterface } from '../p21/write.ts';
import { isBuilding } from '../product/building.ts';
import type { Scale } from '../product/sameness/precision.ts';
import { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import { type Bonds, bondsOf, MASTER } from './bonds.ts';
import { type Facts, factsOf, type Outline } from './facts.ts';
import { forwardsOf, type MasterSummary } from './master.ts';
import { joinedLists, mergedCopies } from './merged-count.ts';
import { copiesClaimedIn, sharingOf } from './sharing.ts';

export interface Structure {
  /** What to add to the sum of the fragments' instances: the master's own, less those that give way to others. */
  instances: number;
  /** The scale of the master's own instances. */
  scale: Scale;
  /** By `FILE#ANCHOR`, the files that import it. */
  importers: Map<string, string[]>;
  bonds: Bonds;
  /** By name. Components come before their assemblies. */
  products: Map<string, NonNullable<Outline['product']>>;
  /** How many products have each title. */
  titles: Map<string, number>;
  /** The objects that have placements, counted by type, or undefined if the outlines cannot tell. */
  placed: Map<string, number> | undefined;
}

/**
 * Gives undefined if reading the whole model would have anything to report, or if the model is not of the plain kind
 * that `split` writes. `outlines` has those of the listed fragments.
 */
export async function structureOf(
  resolver: Resolver,
  summary: MasterSummary,
  fragments: Map<string, Outline>,
): Promise<Structure | undefined> {
  const own = await factsOfMaster(resolver, summary);
  if (!own.outline || own.outline.product || own.outline.globalIds.length > 0) return undefined;
  const [outlines, sharing] = [new Map(fragments).set(MASTER, own.outline), sharingOf(summary)];
  const declared = schemas(summary);
  const anchors = new Set(
    [...fragments].flatMap(([file, outline]) => outline.anchors.map((name) => `${file}#${name}`)),
  );
  const importers = new Map<string, string[]>();
  for (const [file, { imports }] of outlines)
    for (const address of imports) if (!importers.get(address)?.push(file)) importers.set(address, [file]);
  const globalIds = [...fragments.values()].flatMap((outline) => outline.globalIds);
  const products = componentsFirst(fragments, isBuilding(declared));
  const [copies, lists] = [mergedCopies(sharing, outlines), joinedLists(sharing, outlines)];
  const isSound =
    [...fragments.values()].every((outline) => String(outline.schemas) === String(declared)) &&
    [...importers.keys()].every((address) => anchors.has(address)) &&
    new Set(globalIds).size === globalIds.length &&
    offersAll(summary, anchors, products);
  if (!isSound || !products || !copies || !lists) return undefined;

  const [titles, placed] = [new Map<string, number>(), new Map<string, number>()];
  for (const { title } of products.values()) titles.set(title, (titles.get(title) ?? 0) + 1);
  for (const outline of fragments.values())
    for (const [type, count] of outline.placed) placed.set(type, (placed.get(type) ?? 0) + count);
  const sharedImports = [...importers].flatMap(([address, files]) => (isOfProduct(address) ? [] : [files]));
  return {
    instances: own.instances - copies.count - lists.count,
    scale: own.scale,
    importers,
    bonds: bondsOf([...copies.bonds, ...lists.bonds, ...sharedImports], sharing.places),
    products,
    titles,
    placed: [...fragments.values()].some((outline) => outline.mayShareAPlacement) ? undefined : placed,
  };
}

/** Whether an address names a product's definition, shape or origin, which are that product's whoever uses them. */
export function isOfProduct(address: string): boolean {
  return /^(.+)\.stp#\1(_shape|_wcs|_pds)?$/.test(address);
}

/** The master's own instances are looked at as if they were a fragment. */
async function factsOfMaster({ limits }: Resolver, summary: MasterSummary): Promise<Facts> {
  const head = writeInterface({ header: summary.header, anchors: [], references: [] });
  // The writer has stated the level that the header alone needs.
  const content = memoryContent(
    Buffer.concat([Buffer.from(head.replace(/'\d;\d'\);\nFILE_NAME/, "'4;3');\nFILE_NAME")), summary.body]),
  );
  const resolver = new Resolver({ limits, source: { open: async ({ href }) => ({ uri: href, content }) } });
  return factsOf(
    resolver,
    await resolver.open(`file:///${MASTER}`),
    copiesClaimedIn(sharingOf(summary), MASTER),
  );
}

/** Whether each of the master's anchors leads somewhere, and it names each product as the product's fragment does. */
function offersAll(
  summary: MasterSummary,
  anchors: Set<string>,
  products: Structure['products'] | undefined,
): boolean {
  const forwards = [...forwardsOf(summary)];
  for (const { name, item, tags } of summary.anchors) {
    if (
      !isSelfContained(Object.values(tags)) ||
      !(is(item, 'uri') || is(item, 'ref') || isSelfContained(item))
    )
      return false;
    if (is(item, 'uri'))
      forwards.push({ name, file: withoutFragment(item.uri), anchor: item.uri.replace(/.*#/, '') });
  }
  const names = new Set(forwards.map(({ name }) => name));
  return (
    names.size === forwards.length &&
    forwards.every(
      ({ name, file, anchor }) =>
        anchors.has(`${file}#${anchor}`) && [anchor, file.replace(/stp$/, anchor), 'shape'].includes(name),
    ) &&
    [...(products?.keys() ?? [])].every((name) => names.has(name))
  );
}

/** Gives undefined if a STEP fragment has no product, or if an assembly holds itself. */
function componentsFirst(fragments: Map<string, Outline>, isIfc: boolean): Structure['products'] | undefined {
  const ordered: Structure['products'] = new Map();
  const [users, missing] = [new Map<string, string[]>(), new Map<string, number>()];
  const ready = new Set<string>();
  for (const [file, { product }] of isIfc ? [] : fragments) {
    if (!product) return undefined;
    const name = file.replace(/\.stp$/, '');
    missing.set(name, product.components.length);
    if (product.components.length === 0) ready.add(name);
    for (const [component] of product.components)
      if (!users.get(component)?.push(name)) users.set(component, [name]);
  }
  // A set's iterator also visits what is added on the way.
  for (const name of ready) {
    ordered.set(name, fragments.get(`${name}.stp`)?.product as NonNullable<Outline['product']>);
    for (const user of users.get(name) ?? [])
      if (missing.set(user, (missing.get(user) as number) - 1).get(user) === 0) ready.add(user);
  }
  return ordered.size === missing.size ? ordered : undefined;
}
