/** What a diff reports on: the products of a STEP model, or the objects of an IFC one. */
import type { Analysis } from '../../graph/analysis.ts';
import {
  deepHashes,
  type Hash,
  type Hashes,
  hashOfText,
  hashOfWords,
  hexOf,
  plus,
} from '../../graph/hash.ts';
import { nodeAt, nodesAt } from '../../graph/records.ts';
import { unusedInGroup, useCounts } from '../../graph/walk.ts';
import { placementsOf, readAssembly } from '../../product/assembly.ts';
import { containers, GLOBAL_ID_BYTES, globalIdOf, nameObjects, objectName } from '../../product/building.ts';
import { productOwners } from '../../product/product-owners.ts';
import { nameProducts, productAnchors } from '../../product/products.ts';

export interface Subject {
  /** As `split` and `expose` name it. */
  name: string;
  title: string;
  type: string;
  /** Of all that belongs to it, but not of where it is, nor of what is inside its components. */
  content: string;
  /** One per occurrence: what holds it, and where. */
  places: string[];
}

export interface Subjects {
  byName: Map<string, Subject>;
  /** For nodes that stay the same thing whatever their content. */
  identities: Map<number, string>;
  /** For those of them whose name may be a mere count, what else tells them apart. */
  marks: Map<number, string>;
  /** Of what belongs to no subject, where that can be told apart. */
  rest: string;
}

export function productSubjects({ graph, walk, hashes }: Analysis): Subjects {
  const assembly = readAssembly(graph);
  const products = nameProducts(graph, hashes, assembly);
  const owners = productOwners(graph, walk, products);
  const placing = new Uint8Array(graph.size);
  for (const usage of assembly.usages) for (const node of placementsOf(graph, usage)) placing[node] = 1;
  const nameKeys = products.map(({ name }) => hashOfText(name));
  const { links, linkStarts } = graph;
  const local = deepHashes(graph, walk, (node, own) => {
    if (placing[node] === 1) return true;
    // Another product's instance counts by that product's name alone.
    let hidden: [number, Hash][] | undefined;
    for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++) {
      const used = links[at] as number;
      const key =
        owners[used] === owners[node] || (owners[used] as number) < 0
          ? undefined
          : nameKeys[owners[used] as number];
      if (!key) continue;
      hidden ??= [];
      hidden.push([used, own.get(used)]);
      own.set(used, ...key);
    }
    if (walk.cyclic[node] !== 1) own.compute(node);
    for (const [used, hash] of hidden?.reverse() ?? []) own.set(used, ...hash);
    return walk.cyclic[node] !== 1;
  });

  const groupOf = (node: number): number =>
    (owners[node] as number) < 0 ? products.length : (owners[node] as number);
  const tops = Map.groupBy(unusedInGroup(graph, walk, groupOf), groupOf);
  const contentOf = (owner: number): string => hexOf(local.sum(tops.get(owner) ?? []));
  const subjects = products.map(
    ({ name, title }, owner): Subject => ({
      name,
      title,
      type: 'PRODUCT',
      content: contentOf(owner),
      places: [],
    }),
  );
  const byName = new Map(subjects.map((subject) => [subject.name, subject]));
  const [identities, marks] = [new Map<number, string>(), new Map<number, string>()];
  for (const parent of products) {
    for (const [name, node] of productAnchors(graph, parent)) identities.set(node, name);
    marks.set(
      parent.definitions[0]?.node as number,
      `${parent.title} ${hexOf(hashes.sum(parent.representations))}`,
    );
    for (const { name, product, usage } of parent.occurrences) {
      identities.set(usage.node, `${parent.name}.${name}`);
      const place = `${parent.name} ${hexOf(hashes.sum(placementsOf(graph, usage)))}`;
      byName.get(product.name)?.places.push(place);
      marks.set(usage.node, `${product.title} in ${place}`);
    }
  }
  const uses = useCounts(graph);
  const rest = (tops.get(products.length) ?? []).filter((node) => uses[node] === 0);
  return { byName, identities, marks, rest: hexOf(local.sum(rest)) };
}

export function objectSubjects({ graph, walk, hashes }: Analysis): Subjects {
  const objects = nameObjects(graph, hashes);
  const isObject = new Uint8Array(graph.size);
  for (const node of objects.keys()) isObject[node] = 1;
  const ignored = graph.typeNames.map((name) =>
    /^IFC(OWNERHISTORY|(LOCAL|GRID|LINEAR)PLACEMENT)$/.test(name),
  );
  const local = deepHashes(graph, walk, (node, own) => {
    if (isObject[node] === 1) own.set(node, ...hashOfText(objects.get(node) as string));
    else if (ignored[graph.types[node] as number]) return true;
    // Exporters make up new GlobalIds for property sets at every export.
    else if (globalIdOf(graph, node)) own.compute(node, own.halves, GLOBAL_ID_BYTES);
    else return false;
    return true;
  });

  const attached = attachments(graph, local);
  const holders = containers(graph, hashes);
  const byName = new Map<string, Subject>();
  for (const [node, name] of objects) {
    const identity = local.get(node);
    local.compute(node);
    const content = hexOf(plus(local.get(node), attached.get(node) ?? [0, 0]));
    local.set(node, ...identity);
    const placement = nodeAt(graph, node, 'IFCPRODUCT.ObjectPlacement');
    const where = graph.typeOf(placement).endsWith('PLACEMENT') ? hashes.hex(placement) : '';
    const place = `${objects.get(holders.get(node) ?? -1) ?? ''} ${where}`;
    byName.set(name, {
      name,
      title: objectName(graph, node),
      type: graph.typeOf(node),
      content,
      places: [place],
    });
  }
  return { byName, identities: objects, marks: new Map(), rest: '' };
}

/** Per object, the sum of its properties, materials, types and classifications. */
function attachments(graph: Analysis['graph'], local: Hashes): Map<number, Hash> {
  const attached = new Map<number, Hash>();
  for (const relationship of graph.nodesOf(/^IFCREL(DEFINES|ASSOCIATES)/)) {
    // All of these relationships give their two sides at the same positions.
    const what = hashOfWords(
      ...local.sum(nodesAt(graph, relationship, 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition')),
    );
    for (const object of nodesAt(graph, relationship, 'IFCRELDEFINESBYPROPERTIES.RelatedObjects'))
      attached.set(object, plus(attached.get(object) ?? [0, 0], what));
  }
  return attached;
}
