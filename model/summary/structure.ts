/** How the fragments of a split model hang together, as their outlines and the master tell. */
import { schemas } from '../p21/header.ts';
import { isBuilding } from '../product/building.ts';
import type { Scale } from '../product/sameness/precision.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { MASTER } from '../sources/source.ts';
import { type Bonds, bondsOf } from './bonds.ts';
import { factsOf, type Outline } from './facts.ts';
import { allForwards, bodyOf, type MasterSummary } from './master.ts';
import { joinedLists, mergedCopies } from './merged-count.ts';
import { Offers } from './offers.ts';
import { sharingOf } from './sharing.ts';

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
 * that `split` writes. `fragments` has the outlines of those that the master lists.
 */
export async function structureOf(
  resolver: Resolver,
  summary: MasterSummary,
  fragments: Map<string, Outline>,
): Promise<Structure | undefined> {
  const own = await factsOf(resolver, await bodyOf(resolver, summary), sharingOf(summary).copiesIn(MASTER));
  if (!own.outline || own.outline.product || own.outline.globalIds.length > 0) return undefined;
  const [outlines, sharing] = [new Map(fragments).set(MASTER, own.outline), sharingOf(summary)];
  const declared = schemas(summary);
  const offers = new Offers([...fragments].map(([file, { anchors }]) => [file, anchors]));
  const importers = importersIn(outlines);
  const globalIds = [...fragments.values()].flatMap((outline) => outline.globalIds);
  const products = componentsFirst(fragments, isBuilding(declared));
  const [copies, lists] = [mergedCopies(sharing, outlines), joinedLists(sharing, outlines)];
  const isSound =
    [...fragments.values()].every((outline) => String(outline.schemas) === String(declared)) &&
    importers.keys().every((address) => offers.hasAddress(address)) &&
    new Set(globalIds).size === globalIds.length &&
    products &&
    namesAll(summary, offers, products);
  if (!isSound || !copies || !lists) return undefined;

  const [titles, placed] = [new Map<string, number>(), new Map<string, number>()];
  for (const { title } of products.values()) titles.set(title, (titles.get(title) ?? 0) + 1);
  for (const outline of fragments.values())
    for (const [type, count] of outline.placed) placed.set(type, (placed.get(type) ?? 0) + count);
  const sharedImports = importers
    .entries()
    .flatMap(([address, files]) => (isOfProduct(address) ? [] : [files]));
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

function importersIn(outlines: Map<string, Outline>): Structure['importers'] {
  const importers: Structure['importers'] = new Map();
  for (const [file, { imports }] of outlines) {
    // Most addresses have one importer, and those of one file share this list until they get a second.
    const alone = [file];
    for (const address of imports) {
      const known = importers.get(address);
      if (known && known.length > 1) known.push(file);
      else importers.set(address, known ? [...known, file] : alone);
    }
  }
  return importers;
}

/** Whether an address names a product's definition, shape or origin, which are that product's whoever uses them. */
export function isOfProduct(address: string): boolean {
  return /^(.+)\.stp#\1(_shape|_wcs|_pds)?$/.test(address);
}

/** Whether each of the master's anchors leads somewhere, and it names each product as the product's fragment does. */
function namesAll(summary: MasterSummary, offers: Offers, products: Structure['products']): boolean {
  const forwards = allForwards(summary);
  let named = 0;
  for (const { name, file, anchor } of forwards ?? []) {
    if (!offers.has(file, anchor) || ![anchor, file.slice(0, -3) + anchor, 'shape'].includes(name))
      return false;
    if (file === `${name}.stp`) named++;
  }
  return forwards !== undefined && named === products.size;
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
