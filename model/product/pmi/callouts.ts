/** The annotations that a file draws, and what it says that each stands for. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { usersBy } from '../../graph/users.ts';
import type { Feature, Features } from './features.ts';

export interface Meaning {
  kind: 'tolerance' | 'dimension' | 'datum' | 'note';
  text: string;
  features: Feature[];
  /** The instances by which an annotation may name it. */
  nodes: number[];
  /** An annotation of this name stands for it, even without a link. */
  name?: string;
  isLowerSegment?: boolean;
}

export interface Callout {
  /** A DRAUGHTING_CALLOUT, or an annotation occurrence that is in none. */
  node: number;
  name: string;
  /** The styled items that draw it. There are none if the file only keeps a place for it. */
  occurrences: number[];
  /** They are in the order in which a drawing stacks them, with the dimension on top. */
  meanings: Meaning[];
  faces: number[];
}

const KINDS = ['dimension', 'tolerance', 'datum', 'note'];
const CALLOUT =
  /_CALLOUT$|^(ANGULAR|CURVE|DIAMETER|LEADER_DIRECTED|LINEAR|ORDINATE|RADIUS)_DIMENSION$|^DRAUGHTING_ELEMENTS$/;
const OCCURRENCE = /^(\w+_)?ANNOTATION_(\w+_)?OCCURRENCE|^(LEADER|DIMENSION|PROJECTION)_CURVE$/;
const PLACEHOLDER = /^ANNOTATION_PLACEHOLDER_/;

export function readCallouts(graph: InstanceGraph, features: Features, meanings: Meaning[]): Callout[] {
  const associations = usersBy(
    graph,
    /^DRAUGHTING_MODEL_ITEM_ASSOCIATION/,
    'ITEM_IDENTIFIED_REPRESENTATION_USAGE.identified_item',
  );
  const byNode = Map.groupBy(
    meanings.flatMap((meaning) => meaning.nodes.map((node) => ({ node, meaning }))),
    ({ node }) => node,
  );
  const byName = Map.groupBy(meanings, ({ name }) => name || undefined);
  return [...contentsByCallout(graph)].map(([node, contents]) => {
    const name = stringAt(graph, node, 'REPRESENTATION_ITEM.name').trim();
    const linked = associations([...new Set([node, ...contents])]).map((association) =>
      nodeAt(graph, association, 'ITEM_IDENTIFIED_REPRESENTATION_USAGE.definition'),
    );
    const own = new Set([
      ...linked.flatMap((each) => byNode.get(each) ?? []).map(({ meaning }) => meaning),
      ...(byName.get(name) ?? []),
    ]);
    const aspects = linked.filter((each) => !byNode.has(each));
    const touched = [...[...own].flatMap((meaning) => meaning.features), features.of(...aspects)];
    return {
      node,
      name,
      occurrences: contents.filter((item) => !graph.is(item, PLACEHOLDER)),
      meanings: [...own].sort((a, b) => rankOf(a) - rankOf(b) || a.text.localeCompare(b.text, 'en')),
      faces: [...new Set(touched.flatMap(({ faces }) => faces))],
    };
  });
}

function rankOf({ kind, isLowerSegment }: Meaning): number {
  return KINDS.indexOf(kind) * 2 + (isLowerSegment ? 1 : 0);
}

function contentsByCallout(graph: InstanceGraph): Map<number, number[]> {
  const callouts = new Map(
    graph.nodesOf(CALLOUT).map((node) => [node, nodesAt(graph, node, 'DRAUGHTING_CALLOUT.contents')]),
  );
  const held = new Set([...callouts.values()].flat());
  for (const node of graph.nodesOf(OCCURRENCE))
    if (!held.has(node) && !graph.is(node, /^ANNOTATION_(PLANE|OCCURRENCE_(RELATIONSHIP|ASSOCIATIVITY))$/))
      callouts.set(node, [node]);
  return callouts;
}
