/** Compares two STEP models product by product. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { parametersOf, stringAt } from '../../graph/records.ts';
import { extendedWalk, unusedInGroup, usedNodes } from '../../graph/walk.ts';
import { itemsOf, placementsOf } from '../../product/assembly.ts';
import { topologyReader } from '../../product/brep.ts';
import { mainOf, type Product } from '../../product/products.ts';
import { type Boundary, type Comparer, FOLLOWED } from '../../product/sameness/comparer.ts';
import { TRANSLATOR_NAME } from '../../product/sameness/noise.ts';
import { detailsBetween } from './details.ts';
import type { Changed, Detail, Named } from './difference.ts';
import { compareOccurrences } from './occurrences.ts';
import { partsListOf } from './parts-list.ts';
import {
  colourDetails,
  coverageOf,
  propertyDetails,
  STYLED,
  shapeDetails,
  unitDetails,
} from './product-details.ts';
import { otherChanges, rawDetails } from './raw-details.ts';
import {
  A_PLACEMENT,
  addStatement,
  type DataChanges,
  ownersToCompare,
  type Sides,
  type Statements,
  separateLists,
  unmatched,
} from './subjects.ts';

/** These say which protocol the file follows. They are compared once, and not for each product. */
const PROTOCOL = /^(APPLICATION|PRODUCT|PRODUCT_DEFINITION|MECHANICAL|DESIGN)_CONTEXT$/;
const A_PROTOCOL = A_PLACEMENT + 1;
/** With a subject's number added, this stands for its shape, which is another instance once a part has become an assembly. */
const A_SHAPE = A_PROTOCOL + 1;
/** Two of these that are alike are still two, as at an edge that has come unsewn. */
const TOPOLOGY = /^(VERTEX_POINT|EDGE_CURVE|ADVANCED_FACE)$/;
const PLACES = /TRANSFORMATION$|^MAPPED_ITEM$/;

export function compareProducts(sides: Sides): DataChanges {
  const { before, after, match, names, versions, exact } = sides;
  const { graph, firstOld } = versions;
  const oldByName = new Map(before.products.map((product) => [product.name, product]));
  const pairs = after.products.flatMap((now): [Product, Product][] => {
    const old = oldByName.get(match.pairs.get(now.name) ?? '');
    return old ? [[old, now]] : [];
  });
  const paired = new Set(pairs.flat());
  const named = ({ name, title }: Product): Named => ({
    name: names.get(name) as string,
    title,
    type: 'PRODUCT',
  });
  const labels = ({ title, id }: Product): Map<string, string> =>
    new Map(
      Object.entries({ name: title, id }).map(([what, text]) => [
        what,
        exact ? text : text.replace(TRANSLATOR_NAME, ''),
      ]),
    );
  const renamed = pairs.flatMap(([old, now]) => {
    const details = detailsBetween(labels(old), labels(now));
    return details.length > 0 ? [{ ...named(now), details }] : [];
  });

  const { subjects, isOld, rest } = subjectsOf(sides, pairs);
  const walk = extendedWalk(graph, versions.walk);
  const echoes = renamed.flatMap(({ details }) =>
    details.flatMap((each) => [String(each.before), String(each.after)]),
  );
  const comparer = sides.alignment.comparer.within(boundaryOf(sides, subjects, rest), {
    walk,
    echoes: echoes.filter(Boolean),
  });
  const [statements, styled, topology] = [0, 1, 2].map(() => new Map<number, Statements>()) as [
    Map<number, Statements>,
    Map<number, Statements>,
    Map<number, Statements>,
  ];
  const isUsed = usedNodes(graph);
  for (const node of unusedInGroup(graph, walk, (each) => subjects[each] as number))
    if (subjects[node] !== rest || isUsed[node] === 0 || walk.cyclic[node] === 1)
      addStatement(statements, subjects[node] as number, node, isOld(node));
  for (const [all, type] of [
    [styled, STYLED],
    [topology, TOPOLOGY],
  ] as const)
    for (const node of graph.nodesOf(type)) addStatement(all, subjects[node] as number, node, isOld(node));

  for (const alike of Map.groupBy(
    graph.nodesOf(PROTOCOL),
    (node) => `${isOld(node)} ${comparer.hashes.hex(node)}`,
  ).values())
    if (isUsed[alike[0] as number] !== 0)
      addStatement(statements, rest, alike[0] as number, isOld(alike[0] as number));

  const occurrences = compareOccurrences(sides, comparer);
  const [oldTopologyOf, topologyOf] = [
    topologyReader(before.analysis.graph),
    topologyReader(after.analysis.graph),
  ];
  const changed = pairs.flatMap(([old, now], subject): Changed[] => {
    const heads = [mainOf(old).product + firstOld, mainOf(now).product] as const;
    // Occurrences of one part look alike here, so those that came or went must not stand in for the others.
    const staying = (nodes: number[] = []): number[] =>
      nodes.filter((node) => !occurrences.described.has(node));
    const own = statements.get(subject);
    const differing = unmatched(comparer, { olds: staying(own?.olds), news: staying(own?.news) });
    const { olds = [], news = [] } = topology.get(subject) ?? {};
    const ofHeads = headDetails(graph, comparer, ...heads);
    const details = [...ofHeads, ...(occurrences.details.get(now.name) ?? [])];
    if (differing.olds.length + differing.news.length + details.length === 0 && olds.length === news.length)
      return [];

    const ofUnits = unitDetails(sides, old, now);
    const ofShape = shapeDetails(sides, oldTopologyOf(old), topologyOf(now));
    const isKept = (node: number): boolean => subjects[sides.alignment.partners[node] as number] === subject;
    const ofColours = colourDetails(sides, styled.get(subject) ?? { olds: [], news: [] }, isKept);
    const ofProperties = propertyDetails(graph, differing);
    details.push(...ofUnits, ...ofShape.details, ...ofColours, ...ofProperties);
    const coverage = coverageOf(graph, {
      isWhole: (node) =>
        ofShape.faces.has(node) ||
        occurrences.described.has(node) ||
        (ofUnits.length > 0 && graph.is(node, /^LENGTH_UNIT$/)),
      hasColours: ofColours.length > 0,
      properties: ofProperties.length > 0 ? [...differing.olds, ...differing.news] : [],
    });
    details.push(...rawDetails(sides, comparer, differing, { ...coverage, details }));
    if (details.length === 0)
      details.push({
        what: 'vertices, edges and faces, or how they are used',
        before: olds.length,
        after: news.length,
      });
    return [{ ...named(now), details }];
  });
  return {
    products: {
      added: after.products.filter((product) => !paired.has(product)).map(named),
      removed: before.products
        .filter((product) => !paired.has(product))
        .map(({ name, title }) => ({ name, title, type: 'PRODUCT' })),
      renamed,
      moved: occurrences.moved,
      changed,
    },
    occurrences: { added: occurrences.added, removed: occurrences.removed, carried: [] },
    partsList: partsListOf(sides),
    others: otherChanges(sides, comparer, unmatched(comparer, statements.get(rest))),
  };
}

/** What differs between two PRODUCT instances apart from their names. */
function headDetails(graph: InstanceGraph, comparer: Comparer, old: number, now: number): Detail[] {
  const [before, after] = [old, now].map((node) => stringAt(graph, node, 'PRODUCT.description'));
  const differs = parametersOf(graph, now).some((_, at) => at >= 2 && comparer.differsAt(old, now, at));
  return differs ? [{ what: 'description', before: before as string, after: after as string }] : [];
}

/** Numbers the subjects, the pairs first, and says whose each node of the joint graph is. `rest` is nobody. */
function subjectsOf(
  { before, after, versions: { graph, firstOld } }: Sides,
  pairs: [Product, Product][],
): { subjects: Int32Array; rest: number; isOld(node: number): boolean } {
  const numbers = new Map(
    pairs.flatMap((pair, subject) => pair.map((product): [Product, number] => [product, subject])),
  );
  let rest = pairs.length;
  for (const product of [...before.products, ...after.products])
    if (!numbers.has(product)) numbers.set(product, rest++);
  const members = separateLists(graph);
  const subjects = new Int32Array(graph.size);
  for (const [{ analysis, products }, first] of [
    [after, 0],
    [before, firstOld],
  ] as const) {
    const own = products.map((product) => numbers.get(product) as number);
    const owners = ownersToCompare(analysis, products);
    for (let node = 0; node < owners.length; node++) {
      const owner = owners[node] as number;
      subjects[first + node] = owner >= 0 && owner < own.length ? (own[owner] as number) : rest;
    }
  }
  for (const [node, member] of members) subjects[node] = subjects[member] as number;
  return { subjects, rest, isOld: (node) => (members.get(node) ?? node) >= firstOld };
}

/** A product's statements stop at other products' instances, at names, and at where its occurrences are. */
function boundaryOf(
  { before, after, alignment, versions }: Sides,
  subjects: Int32Array,
  rest: number,
): Boundary {
  const { graph, firstOld, values } = versions;
  const isPlacement = new Uint8Array(graph.size);
  const placedIn = new Map<number, Set<number>>();
  for (const [{ analysis, products }, first] of [
    [after, 0],
    [before, firstOld],
  ] as const)
    for (const { occurrences, representations } of products) {
      const own = new Set(occurrences.flatMap(({ usage }) => placementsOf(analysis.graph, usage)));
      for (const node of own) isPlacement[node + first] = 1;
      for (const node of own.size > 0 ? representations : [])
        placedIn.set(
          node + first,
          new Set(
            itemsOf(analysis.graph, node)
              .filter((item) => own.has(item))
              .map((item) => item + first),
          ),
        );
    }
  const shapesIn = (products: Product[]): number[] =>
    products.flatMap((product) => mainOf(product).representations.slice(0, 1));
  const shapes = new Set([
    ...shapesIn(after.products),
    ...shapesIn(before.products).map((node) => node + firstOld),
  ]);
  const productType = graph.typeNames.indexOf('PRODUCT');
  const isProtocol = graph.typeNames.map((name) => PROTOCOL.test(name));
  return (user, used) => {
    if (isProtocol[graph.types[used] as number]) return A_PROTOCOL;
    if (isPlacement[used] === 1 && (placedIn.get(user)?.has(used) || graph.is(user, PLACES)))
      return A_PLACEMENT;
    if (subjects[used] === rest || values[used] === 1) return FOLLOWED;
    if (subjects[used] !== subjects[user] && shapes.has(used)) return A_SHAPE + (subjects[used] as number);
    return subjects[used] !== subjects[user] || graph.types[used] === productType
      ? alignment.identityOf(used)
      : FOLLOWED;
  };
}
