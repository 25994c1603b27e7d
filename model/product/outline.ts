/**
 * The products of one file, read from its index. It serves to decide which other files belong to a model, which
 * has to be known before there is a graph. `assembly.ts` reads the same entities from a graph, in full.
 */
import type { AttributeName } from '../graph/attributes.ts';
import { valueAt } from '../graph/records.ts';
import type { ExchangeFile } from '../p21/read.ts';
import { type Instance, is, leavesOf, typeNameOf } from '../p21/value.ts';

export interface OutlinedProduct {
  /** The instance name of its PRODUCT_DEFINITION. */
  definition: string;
  id: string;
  name: string;
  isComponent: boolean;
  representations: string[];
  /** It has neither geometry nor components in this file. */
  isEmpty: boolean;
}

/** The product definitions that have a shape or take part in an assembly, which leaves out documents. */
export async function outlineOf(file: ExchangeFile): Promise<OutlinedProduct[]> {
  const usages = await pairsIn(
    file,
    'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
    'PRODUCT_DEFINITION_RELATIONSHIP.relating_product_definition',
    'PRODUCT_DEFINITION_RELATIONSHIP.related_product_definition',
  );
  const assemblies = new Set(usages.map(([parent]) => parent));
  const components = new Set(usages.map(([, child]) => child));
  const subjects = new Map<string, string>();
  for (const [id, shape] of await instancesOf(file, 'PRODUCT_DEFINITION_SHAPE'))
    subjects.set(id, idAt(shape, 'PROPERTY_DEFINITION.definition'));
  const ties = Map.groupBy(await representedProperties(file, 'SHAPE'), ([shape]) => subjects.get(shape));
  const related = await relatedRepresentations(file);

  const products: OutlinedProduct[] = [];
  for (const definition of new Set([...subjects.values(), ...assemblies, ...components])) {
    const formation = await file.instance(
      idAt(await file.instance(definition), 'PRODUCT_DEFINITION.formation'),
    );
    if (!formation || !typeNameOf(formation).includes('PRODUCT_DEFINITION_FORMATION')) continue;
    const product = await file.instance(idAt(formation, 'PRODUCT_DEFINITION_FORMATION.of_product'));
    const representations = (ties.get(definition) ?? []).map(([, representation]) => representation);
    const withRelated = representations.flatMap((each) => [each, ...(related.get(each) ?? [])]);
    products.push({
      definition,
      id: textAt(product, 'PRODUCT.id'),
      name: textAt(product, 'PRODUCT.name'),
      isComponent: components.has(definition),
      representations,
      isEmpty: !assemblies.has(definition) && !(await hasGeometry(file, withRelated)),
    });
  }
  return products;
}

/** What to call a product in a message. */
export function titleOf({ name, id, definition }: OutlinedProduct): string {
  return name || id || definition;
}

/** Each shape, or each other property, with its representation. */
export function representedProperties(
  file: ExchangeFile,
  kind: 'SHAPE' | 'PROPERTY',
): Promise<[string, string][]> {
  return pairsIn(
    file,
    `${kind}_DEFINITION_REPRESENTATION`,
    'PROPERTY_DEFINITION_REPRESENTATION.definition',
    'PROPERTY_DEFINITION_REPRESENTATION.used_representation',
  );
}

async function relatedRepresentations(file: ExchangeFile): Promise<Map<string, string[]>> {
  const related = new Map<string, string[]>();
  for (const relationship of (await instancesOf(file, 'SHAPE_REPRESENTATION_RELATIONSHIP')).values()) {
    if (typeNameOf(relationship).includes('WITH_TRANSFORMATION')) continue;
    const first = idAt(relationship, 'REPRESENTATION_RELATIONSHIP.rep_1');
    const second = idAt(relationship, 'REPRESENTATION_RELATIONSHIP.rep_2');
    if (!related.get(first)?.push(second)) related.set(first, [second]);
    if (!related.get(second)?.push(first)) related.set(second, [first]);
  }
  return related;
}

async function hasGeometry(file: ExchangeFile, representations: string[]): Promise<boolean> {
  for (const id of representations) {
    const representation = await file.instance(id);
    // What is imported from another file may be anything, and so counts as geometry.
    if (!representation) return true;
    for (const itemId of idsAt(representation, 'REPRESENTATION.items')) {
      const item = await file.instance(itemId);
      if (!item || !typeNameOf(item).includes('AXIS2_PLACEMENT')) return true;
    }
  }
  return false;
}

export async function instancesOf(file: ExchangeFile, type: string): Promise<Map<string, Instance>> {
  const instances = new Map<string, Instance>();
  for (const id of await file.idsOfType(type)) {
    const instance = await file.instance(id);
    if (instance) instances.set(id, instance);
  }
  return instances;
}

/** For each instance of a type, what one attribute refers to, paired with all that another refers to. */
export async function pairsIn(
  file: ExchangeFile,
  type: string,
  one: AttributeName,
  many: AttributeName,
): Promise<[string, string][]> {
  return [...(await instancesOf(file, type)).values()].flatMap((instance) =>
    idsAt(instance, many).map((other): [string, string] => [idAt(instance, one), other]),
  );
}

export function idsAt(instance: Instance | undefined, attribute: AttributeName): string[] {
  const leaves = instance ? [...leavesOf(valueAt(instance, attribute))] : [];
  return leaves.flatMap((leaf) => (is(leaf, 'ref') ? [leaf.ref] : []));
}

export function idAt(instance: Instance | undefined, attribute: AttributeName): string {
  return idsAt(instance, attribute)[0] ?? '';
}

export function textAt(instance: Instance | undefined, attribute: AttributeName): string {
  const [leaf] = instance ? leavesOf(valueAt(instance, attribute)) : [];
  return typeof leaf === 'string' ? leaf.trim() : '';
}
