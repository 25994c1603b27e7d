/**
 * What a release covers: a product's geometry with its units, its components and their placements, and whatever
 * is said about its shape, such as tolerances and dimensions. A statement about the shape counts unless it is
 * of a kind that is known not to matter.
 */
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { nodeAt, stringAt } from '../graph/records.ts';
import { type BottomUp, unusedInGroup, useCounts } from '../graph/walk.ts';
import { type Definition, readAssembly, relationshipEnds } from '../product/assembly.ts';

/** The owner of an instance that leads to no product definition, such as a point. */
export const NOBODY = -1;
/** The owner of an instance that is about some other product, or does not matter. */
const OUTSIDE = 2 ** 30;

const ON_DEFINITION = /^PRODUCT_DEFINITION_SHAPE$|USAGE(_OCCURRENCE)?$/;
const ADMINISTRATION =
  /^(APPLIED_|CC_DESIGN_|PROCESS_|MACHINING_|ACTION_)|^(ID|NAME|DESCRIPTION)_ATTRIBUTE$|UUID|STYLED_ITEM$/;
/** These hold colours, or the exporter's own precision. Nothing in or below them counts. */
const OPAQUE =
  /^(PRESENTATION_STYLE_\w+|DRAUGHTING_MODEL|\w+_PRESENTATION_REPRESENTATION|UNCERTAINTY_MEASURE_WITH_UNIT)$/;
/** Their strings say something. Any other string in geometry is a mere name. */
const WORDED = /DESCRIPTIVE|TEXT_|EXTERNAL|MEASURE_REPRESENTATION_ITEM|CONTEXT_DEPENDENT_UNIT/;

export interface Scope {
  /** For each product, the instances from which all that counts is reached. Components come first. */
  statements: number[][];
  /** By node, the place in `statements` of the highest product that it leads to, or `NOBODY`. */
  owners: Int32Array;
  /** 1 for each instance that counts. */
  covered: Uint8Array;
  /** 1 for an instance that counts only by being there, without its text and its links. */
  opaque: Uint8Array;
  /** 1 for an instance whose strings do not count. */
  nameless: Uint8Array;
}

/** If `shape` is not the PRODUCT_DEFINITION_SHAPE of a product, the whole model is covered. */
export function scopeOf(graph: InstanceGraph, walk: BottomUp, shape: number): Scope {
  const { definitions } = readAssembly(graph);
  const subject = shape === NO_NODE ? NO_NODE : nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition');
  const top = definitions.find(({ node }) => node === subject);
  if (!top) return wholeScope(graph, walk);

  const released = withComponents(top);
  const opaque = new Uint8Array(graph.size);
  for (const node of [...graph.nodesOf(OPAQUE), ...definitions.map(({ node }) => node)]) opaque[node] = 1;
  const owners = ownersOf(graph, walk, definitions, released);
  const relationships = freeRelationships(graph, opaque);
  const statements = released.map(({ representations }) => relationshipsFrom(representations, relationships));

  const nameless = reachedFrom(graph, opaque, [
    ...statements.flat(),
    ...released.flatMap(({ ties, components }) => [
      ...ties,
      ...components.flatMap(({ node, placing }) => [node, ...placing]),
    ]),
    ...graph.nodesOf(/^PRODUCT_DEFINITION_SHAPE$|_CONTEXT$/),
  ]);
  for (const node of graph.nodesOf(WORDED)) nameless[node] = 0;
  for (let node = 0; node < graph.size; node++) statements[owners[node] as number]?.push(node);
  return { statements, owners, covered: reachedFrom(graph, opaque, statements.flat()), opaque, nameless };
}

function wholeScope(graph: InstanceGraph, walk: BottomUp): Scope {
  const none = new Uint8Array(graph.size);
  const roots = unusedInGroup(graph, walk, () => 0);
  const owners = new Int32Array(graph.size).fill(NOBODY);
  return {
    statements: [roots],
    owners,
    covered: reachedFrom(graph, none, roots),
    opaque: none,
    nameless: none,
  };
}

/** Each follows its components. It does not recurse, and it survives a cycle. */
function withComponents(top: Definition): Definition[] {
  const [ordered, seen, path] = [[] as Definition[], new Set([top]), [{ definition: top, next: 0 }]];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const child = step.definition.components[step.next++]?.child;
    if (!child) {
      ordered.push(step.definition);
      path.pop();
    } else if (!seen.has(child)) {
      seen.add(child);
      path.push({ definition: child, next: 0 });
    }
  }
  return ordered;
}

function ownersOf(
  graph: InstanceGraph,
  { order, cyclic }: BottomUp,
  all: Definition[],
  released: Definition[],
): Int32Array {
  const owners = new Int32Array(graph.size).fill(NOBODY);
  const definitions = new Set(all.map(({ node }) => node));
  for (const node of definitions) owners[node] = OUTSIDE;
  for (const [place, { node }] of released.entries()) owners[node] = place;
  const matters = (node: number): boolean =>
    !graph.is(node, ADMINISTRATION) &&
    !isValidationProperty(graph, node) &&
    (graph.is(node, ON_DEFINITION) || !graph.linksOf(node).some((used) => definitions.has(used)));
  /** Returns whether the node's owner has changed. */
  const inherit = (node: number): boolean => {
    if (definitions.has(node) || !graph.isInstance(node)) return false;
    const before = owners[node] as number;
    const highest = graph
      .linksOf(node)
      .reduce((most, used) => Math.max(most, owners[used] as number), before);
    owners[node] = highest === before || matters(node) ? highest : OUTSIDE;
    return highest !== before;
  };
  for (const node of order) inherit(node);
  const looped = order.filter((node) => cyclic[node] === 1);
  while (looped.filter(inherit).length > 0);
  return owners;
}

/** An exporter computes these from the geometry, and not to the same digits each time. */
function isValidationProperty(graph: InstanceGraph, node: number): boolean {
  return (
    graph.typeOf(node) === 'PROPERTY_DEFINITION' &&
    /validation.property/i.test(stringAt(graph, node, 'PROPERTY_DEFINITION.name'))
  );
}

type Relationships = Map<number, { node: number; other: number }[]>;

/** By representation, the relationships that tie more geometry to it. One that places an occurrence has a user. */
function freeRelationships(graph: InstanceGraph, opaque: Uint8Array): Relationships {
  const uses = useCounts(graph);
  const ends = graph.nodesOf(/REPRESENTATION_RELATIONSHIP/).flatMap((node) => {
    const [first, second] = relationshipEnds(graph, node);
    if (uses[node] !== 0 || opaque[first] === 1 || opaque[second] === 1) return [];
    return [
      { node, own: first, other: second },
      { node, own: second, other: first },
    ];
  });
  return Map.groupBy(ends, ({ own }) => own);
}

function relationshipsFrom(representations: number[], relationships: Relationships): number[] {
  const [reached, found] = [new Set(representations), new Set<number>()];
  for (const representation of reached)
    for (const { node, other } of relationships.get(representation) ?? []) {
      found.add(node);
      reached.add(other);
    }
  return [...found];
}

function reachedFrom(graph: InstanceGraph, opaque: Uint8Array, starts: number[]): Uint8Array {
  const reached = new Uint8Array(graph.size);
  const waiting = [...starts];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (reached[node] === 1) continue;
    reached[node] = 1;
    if (opaque[node] === 0 && graph.isInstance(node))
      for (const used of graph.linksOf(node)) waiting.push(used);
  }
  return reached;
}
