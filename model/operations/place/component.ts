/** Finds the product at an address, and the most lasting addresses for the instances that an assembly needs of it. */
import { Failure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import { nodeAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { schemas } from '../../p21/header.ts';
import { percentDecoded } from '../../p21/tokens.ts';
import { is } from '../../p21/value.ts';
import { type Definition, isOrigin, itemsOf, readAssembly } from '../../product/assembly.ts';
import { isBuilding } from '../../product/building.ts';
import { nameProducts, type Product } from '../../product/products.ts';
import { geometries, topProduct } from '../../product/shape.ts';
import { assemble, Incomplete, type Model } from '../../resolve/assemble.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { endOf } from '../../resolve/trace.ts';
import { outermost } from '../../sources/archive-source.ts';
import type { Links } from './records.ts';

/** All its addresses are absolute. */
export interface Component {
  /** The file whose population is this product and nothing else. */
  model: string;
  title: string;
  links: Links;
  /** The files of that population. */
  files: Fragment[];
  diagnostics: Diagnostic[];
}

type Wanted = { holder: Fragment; id: string } | { name: string } | undefined;

const NAMES_LISTED = 10;

export async function findComponent(resolver: Resolver, uri: string): Promise<Component> {
  const start = await resolver.open(uri);
  if (isBuilding(schemas(start.interface)))
    throw new Failure(
      'not-placeable',
      `${start.uri} is an IFC model, and only STEP products can be placed. Federate IFC models instead.`,
    );
  const wanted = await wantedAt(resolver, start, uri);
  const model = await wholeModel(resolver, await rootFor(resolver, start, wanted));
  const { graph, root } = model;
  const products = nameProducts(graph, analyse(graph).hashes, readAssembly(graph));
  const kinds = geometries(graph, products);
  const product = wanted
    ? products.find((each) => isWanted(model, each, wanted))
    : topProduct(products, kinds);
  const definition = product?.definitions[0];
  const representation = definition?.representations[0];
  const tops = products.filter((each) => each.parents.size === 0 && kinds.has(each));
  if (!wanted && tops.length > 1) throw notAlone(root.uri, 'one product', tops);
  if (!product || !definition || representation === undefined)
    throw new Failure(
      'not-placeable',
      `${uri} ${wanted ? 'names' : 'holds'} no product that has a shape. Give the address of a part or an assembly, such as bolt.stp or kit#bolt.`,
    );
  const strays = tops.filter((top) => top !== product);
  if (strays.length > 0) throw notAlone(root.uri, product.name, strays);

  const addressOf = await addressing(resolver, model, definition);
  const origin = itemsOf(graph, representation).find((item) => isOrigin(graph, item));
  const hasUnit =
    millimetresIn(graph, nodeAt(graph, representation, 'REPRESENTATION.context_of_items')) !== undefined;
  const noUnit = `${product.title} states no unit of length, so its size is a guess. Export it with units.`;
  return {
    model: await outerAddress(resolver, root),
    title: product.title,
    links: {
      definition: await addressOf(definition.node),
      representation: await addressOf(representation),
      origin: origin === undefined ? undefined : await addressOf(origin),
    },
    files: [...model.asWritten.files.keys()],
    diagnostics: hasUnit ? [] : [wholeFileWarning(root.uri, 'no-unit', noUnit)],
  };
}

/** A plain export has no anchors, so there a fragment may be the name that splitting would give to a product. */
async function wantedAt(resolver: Resolver, start: Fragment, uri: string): Promise<Wanted> {
  const name = percentDecoded(new URL(uri).hash.slice(1));
  if (name === '') return undefined;
  if (start.interface.anchors.length === 0 && !/^\d+$/.test(name)) return { name };
  const end = await endOf(resolver, { uri }, undefined);
  if ('reason' in end) throw new Failure(end.reason, end.message);
  if ('id' in end) return end;
  throw new Failure(
    'not-placeable',
    `${uri} is a value, and no product. Give the anchor of a part or an assembly.`,
  );
}

/** A link to a master file would bring every product of its model along, so one of them is taken from its fragment. */
async function rootFor(resolver: Resolver, start: Fragment, wanted: Wanted): Promise<Fragment> {
  if (!wanted || !('holder' in wanted) || !hasSplitMark(start.interface.header)) return start;
  const top = await endOf(resolver, { uri: '#shape' }, start);
  return 'holder' in top && top.holder === wanted.holder ? start : wanted.holder;
}

function wholeModel(resolver: Resolver, { uri }: Fragment): Promise<Model> {
  return assemble(resolver, uri).catch((error: unknown) => {
    throw error instanceof Incomplete
      ? new Incomplete(error.diagnostics, 'Mend that before placing it.')
      : error;
  });
}

function isWanted(model: Model, { name, definitions }: Product, wanted: NonNullable<Wanted>): boolean {
  if ('name' in wanted) return name === wanted.name;
  return definitions
    .flatMap(({ node, formation, product, shapes, representations }) => [
      node,
      formation,
      product,
      ...shapes,
      ...representations,
    ])
    .map(model.locationOf)
    .some(({ fragment, id }) => fragment === wanted.holder && id === wanted.id);
}

/** A link takes in the whole of its file, so any other product in it would appear beside the assembly. */
function notAlone(uri: string, wanted: string, others: Product[]): Failure {
  const names = others.slice(0, NAMES_LISTED).map(({ name }) => name);
  return new Failure(
    'not-placeable',
    `${uri} holds more than ${wanted}: ${names.join(', ')}${others.length > names.length ? ' and others' : ''} would come along. Split it, and place FOLDER#NAME.`,
  );
}

/** Prefers an anchor of the model's root, then one of the file that holds the instance, and last its number. */
async function addressing(
  resolver: Resolver,
  { root, resolve, locationOf }: Model,
  definition: Definition,
): Promise<(node: number) => Promise<string>> {
  const offered: { name: string; node: number }[] = [];
  for (const { name, item } of root.interface.anchors) {
    const target = await resolve(item);
    if (is(target, 'ref')) offered.push({ name, node: Number(target.ref) });
  }
  // Several products may share one origin, and only this product's anchor for it lasts as long as the product.
  const own = offered.find(({ node }) => node === definition.node)?.name;
  return async (node) => {
    const names = offered.filter((each) => each.node === node).map(({ name }) => name);
    const name = names.find((each) => each === `${own}_wcs`) ?? names[0];
    if (name !== undefined) return `${await outerAddress(resolver, root)}#${encodeURIComponent(name)}`;
    const { fragment, id } = locationOf(node);
    const anchor = fragment.interface.anchors.find(({ item }) => is(item, 'ref') && item.ref === id);
    return (await outerAddress(resolver, fragment)) + (anchor ? `#${encodeURIComponent(anchor.name)}` : id);
  };
}

async function outerAddress(resolver: Resolver, file: Fragment): Promise<string> {
  const archive = outermost(file.uri);
  if (archive === file.uri || (await resolver.open(archive)) === file) return archive;
  throw new Failure(
    'not-placeable',
    `${file.uri} is inside an archive, where no link from outside may lead. Place the whole archive, or unpack it.`,
  );
}
