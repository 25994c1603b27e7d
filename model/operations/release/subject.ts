/** Finds the product that an address asks to release, and the anchors by which another file can link to it. */
import { Failure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import { NO_NODE } from '../../graph/graph.ts';
import { is, type Value } from '../../p21/value.ts';
import { readAssembly } from '../../product/assembly.ts';
import { nameProducts } from '../../product/products.ts';
import { geometries, topProduct } from '../../product/shape.ts';
import { type Model, nodeIn } from '../../resolve/assemble.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { outermost } from '../../sources/archive-source.ts';

export interface Subject {
  /** Its PRODUCT_DEFINITION_SHAPE. */
  shape: number;
  /** The kind of its geometry, such as `brep`. */
  geometry: string;
  /** Absolute addresses of anchors that lead to `shape`, those that bring in less of the model first. */
  addresses: string[];
}

const NAMES_LISTED = 8;

/** `name` is an anchor, an instance number, a product's name as `expose` would give it, or '' for the top product. */
export async function subjectOf(model: Model, name: string): Promise<Subject> {
  const { graph, root } = model;
  const products = nameProducts(graph, analyse(graph).hashes, readAssembly(graph));
  const kinds = geometries(graph, products);
  const anchor = root.linkedAnchor(name || 'shape');
  const node = anchor
    ? await nodeOf(model, anchor.item)
    : /^\d+$/.test(name)
      ? nodeIn(model.asWritten.files.get(root), `#${name}`)
      : NO_NODE;
  const byName = name ? products.find((each) => each.name === name) : topProduct(products, kinds);
  const product =
    anchor || node !== NO_NODE
      ? products.find(({ definitions }) =>
          definitions.some((each) => each.node === node || each.shapes.includes(node)),
        )
      : byName;
  const shapes = (product?.definitions.find((each) => each.node === node) ?? product?.definitions[0])?.shapes;
  const shape = product && graph.is(node, /^PRODUCT_DEFINITION_SHAPE$/) ? node : shapes?.[0];
  const geometry = product && kinds.get(product);
  if (shape === undefined || !geometry) {
    const choices = [...kinds.keys()].map((each) => `#${each.name}`).slice(-NAMES_LISTED);
    const fault = name
      ? `${root.uri}#${name} is no product with geometry.`
      : `${root.uri} has no single top product with geometry.`;
    const remedy =
      choices.length > 0
        ? `Name a part or an assembly, such as ${choices.reverse().join(', ')}.`
        : 'Give a STEP model of a part or an assembly.';
    throw new Failure('nothing-to-release', `${fault} ${remedy}`);
  }
  return { shape, geometry, addresses: await addressesOf(model, shape, name === '') };
}

async function nodeOf({ resolve }: Model, item: Value): Promise<number> {
  const target = await resolve(item);
  return is(target, 'ref') ? Number(target.ref) : NO_NODE;
}

/** The anchor `shape` follows whichever product is on top, so it serves only when the whole model is meant. */
async function addressesOf(model: Model, shape: number, isWhole: boolean): Promise<string[]> {
  const { root } = model;
  const names: string[] = [];
  for (const { name, item } of root.interface.anchors)
    if ((await nodeOf(model, item)) === shape) names.push(name);
  const name = names.find((each) => (each === 'shape') === isWhole) ?? names[0];
  if (name === undefined) return [];
  const throughRoot = `${outermost(root.uri)}#${encodeURIComponent(name)}`;
  const item = root.anchor(name)?.item;
  const isInFragment =
    hasSplitMark(root.interface.header) && outermost(root.uri) === root.uri && is(item, 'uri');
  return isInFragment && !isWhole ? [new URL(item.uri, root.uri).href, throughRoot] : [throughRoot];
}
