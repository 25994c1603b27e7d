/** web-ifc says nothing of what it leaves out. This finds that by comparing its meshes with the shape's items. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt } from '../../graph/records.ts';
import { isAlignmentCurve } from '../../product/positioning/curves.ts';

export type Fault = [code: string, problem: string];

/** These are no solids or surfaces. Beside one of those, they are symbols for drawings and are not missed. */
const FLAT = /CURVE$|LINE$|POINT$|^IFC(CIRCLE|ELLIPSE|EDGE|BOUNDINGBOX|TEXTLITERAL\w*|ANNOTATION\w+)$/;

/** `meshed` has the node that each of the product's meshes was made from. */
export function itemFaults(
  graph: InstanceGraph,
  product: number,
  meshed: number[],
  hasOpenings: boolean,
): Fault[] {
  const items = itemsOf(graph, product);
  const made = new Set(meshed);
  // The mesh of a surface model or a tree of solids bears the number of a member.
  const isMade = (item: number): boolean =>
    made.has(item) || graph.linksOf(item).some((used) => made.has(used));
  const solids = items.filter((item) => !graph.is(item, FLAT));
  const missing = (solids.length > 0 ? solids : items).filter((item) => !isMade(item));
  const faults: Fault[] = [];
  if (missing.length > 0) {
    const cause = isIncomplete(graph, missing)
      ? 'its shape uses an instance that the model lacks'
      : `web-ifc makes nothing of its ${typesOf(graph, missing)}${hasOpenings ? ', or its openings leave nothing of that' : ''}`;
    faults.push(['not-drawn', `is ${made.size > 0 ? 'drawn only in part' : 'not drawn'}, because ${cause}`]);
  }
  const swept = solids.filter((item) => isMade(item) && isSweptAlongAlignment(graph, item));
  if (swept.length > 0)
    faults.push([
      'approximate',
      `may be drawn too long or off its course, because web-ifc follows the alignment of its ${typesOf(graph, swept)} only roughly`,
    ]);
  return faults;
}

export function openingFaults(
  graph: InstanceGraph,
  openings: number[],
  empty: Set<number>,
  meshed: number[],
): Fault[] {
  const faults: Fault[] = [];
  const lost = openings.filter((opening) => empty.has(opening)).flatMap((opening) => itemsOf(graph, opening));
  if (lost.length > 0)
    faults.push([
      'not-drawn',
      `lacks an opening, because web-ifc makes no solid of its ${typesOf(graph, lost)}`,
    ]);
  if (openings.length > 0 && new Set(meshed).size < meshed.length)
    faults.push([
      'approximate',
      'may have too much cut out, because web-ifc cuts all copies of a mapped solid where an opening meets one',
    ]);
  return faults;
}

function typesOf(graph: InstanceGraph, items: number[]): string {
  return [...new Set(items.map((item) => graph.typeOf(item)))].join(' and ');
}

/** The items of a product's shape, with maps and sets opened. */
function itemsOf(graph: InstanceGraph, product: number): number[] {
  const shape = nodeAt(graph, product, 'IFCPRODUCT.Representation');
  const itemsIn = (representation: number): number[] =>
    nodesAt(graph, representation, 'IFCREPRESENTATION.Items');
  const reached = new Set(nodesAt(graph, shape, 'IFCPRODUCTREPRESENTATION.Representations').flatMap(itemsIn));
  const items: number[] = [];
  // A set's iterator also visits what is added on the way.
  for (const item of reached) {
    const map =
      graph.typeOf(item) === 'IFCMAPPEDITEM' ? nodeAt(graph, item, 'IFCMAPPEDITEM.MappingSource') : -1;
    const inner = graph.is(item, /^IFCGEOMETRIC(CURVE)?SET$/)
      ? graph.linksOf(item)
      : itemsIn(nodeAt(graph, map, 'IFCREPRESENTATIONMAP.MappedRepresentation'));
    for (const each of inner) reached.add(each);
    if (inner.length === 0) items.push(item);
  }
  return items;
}

/** Whether any of the items uses an instance that the model lacks. */
function isIncomplete(graph: InstanceGraph, items: number[]): boolean {
  const reached = new Set(items);
  for (const node of reached) {
    if (!graph.isInstance(node)) return true;
    for (const used of graph.linksOf(node)) reached.add(used);
  }
  return false;
}

/** web-ifc knows only some curves of alignments, and sweeps along the whole of one where a part is meant. */
function isSweptAlongAlignment(graph: InstanceGraph, item: number): boolean {
  return (
    graph.is(item, /SWEPT|SECTIONED/) && graph.linksOf(item).some((used) => isAlignmentCurve(graph, used))
  );
}
