import type { Difference, Scene, SceneNode } from '../../server/api.ts';
import { ancestorsOf, type Change, placesWhere, type ShownNode, type ShownScene } from './shown.ts';

export interface ComparedNode extends ShownNode {
  /** Which model it is from, and its index in that model's scene. A heading has none. */
  source?: { side: 'before' | 'after'; at: number };
}

export interface Comparison extends ShownScene {
  nodes: ComparedNode[];
}

/**
 * The new model with each part's change, and after it the parts that only the old one has, and the old places of those
 * that have moved. What is which is taken from the difference alone, since one name may mean two parts in the two
 * scenes. Without one, all is new or gone.
 */
export function compareScenes(
  before: Scene | undefined,
  after: Scene | undefined,
  difference: Difference | undefined,
): Comparison {
  const [olds, news] = [before?.nodes ?? [], after?.nodes ?? []];
  const changes = difference && changesOf(news, difference);
  const nodes = news.map((node, at): ComparedNode => {
    const change = changes ? changes[at] : 'added';
    return { ...node, ...(change && { change }), source: { side: 'after', at } };
  });
  function addGroup(
    heading: string,
    isIn: (at: number) => unknown,
    marked: (node: SceneNode) => ComparedNode,
  ): void {
    const places = placesWhere(olds, ({ mesh }, at) => mesh && isIn(at));
    if (places.length === 0) return;
    const parent = nodes.push({ parent: -1, title: heading, name: heading, type: '' }) - 1;
    for (const at of places)
      nodes.push({ ...marked(olds[at] as SceneNode), parent, source: { side: 'before', at } });
  }
  const [removals, moves] = difference ? [removalsOf(olds, difference), movesOf(olds, difference)] : [];
  addGroup(
    'Removed',
    (at) => removals?.[at] ?? true,
    (node) => ({ ...node, change: 'removed' }),
  );
  addGroup('Old places', (at) => moves?.[at] && !removals?.[at], asOldPlace);
  return { nodes, anchors: {}, pmi: {}, diagnostics: after?.diagnostics ?? [], isComparison: true };
}

/** It gets a name of its own, so that it is not counted or selected with the part itself. */
function asOldPlace({ title, name, type, mesh, matrix, box, globalId = name }: SceneNode): ComparedNode {
  return {
    ...{ parent: -1, title: `${title} (old place)`, name: `${name} (old place)`, type, mesh, matrix, box },
    ...(type !== 'PRODUCT' && { globalId }),
    isOldPlace: true,
  };
}

/** Keeps what differs, and the `most` other parts that are nearest to that. A node without a box is always kept. */
export function nearChanges(whole: Comparison, most: number): Comparison {
  const { nodes } = whole;
  const balls = nodes.map(ballOf);
  const differs = ({ change, isOldPlace }: ComparedNode): boolean => Boolean(change ?? isOldPlace);
  const centres = placesWhere(nodes, (node, at) => node.mesh && differs(node) && balls[at]).slice(0, most);
  const nearest = placesWhere(nodes, (node, at) => node.mesh && !differs(node) && balls[at])
    .map((at) => ({
      at,
      gap: Math.min(...centres.map((centre) => gapBetween(balls[at] as Ball, balls[centre] as Ball))),
    }))
    .sort((a, b) => a.gap - b.gap)
    .slice(0, most);
  if (nearest.length < most) return whole;
  const wanted = placesWhere(nodes, (node, at) => differs(node) || (node.mesh && !balls[at]));
  const kept = new Set(
    [...wanted, ...nearest.map(({ at }) => at)].flatMap((at) => [at, ...ancestorsOf(nodes, at)]),
  );
  const places = new Map([...kept].sort((a, b) => a - b).map((at, place) => [at, place]));
  return {
    ...whole,
    nodes: [...places.keys()].map((at) => {
      const node = nodes[at] as ComparedNode;
      return { ...node, parent: places.get(node.parent) ?? -1 };
    }),
  };
}

type Ball = [x: number, y: number, z: number, radius: number];

function ballOf({ box, matrix }: SceneNode): Ball | undefined {
  if (!box || !matrix) return undefined;
  const [low, high] = [box.slice(0, 3), box.slice(3)];
  const middle = [...low.map((value, axis) => (value + (high[axis] as number)) / 2), 1];
  const [x = 0, y = 0, z = 0] = [0, 1, 2].map((row) =>
    middle.reduce((sum, value, column) => sum + value * (matrix[column * 4 + row] as number), 0),
  );
  return [x, y, z, Math.hypot(...low.map((value, axis) => (high[axis] as number) - value)) / 2];
}

function gapBetween(a: Ball, b: Ball): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) - a[3] - b[3];
}

const namesOf = (things: { name: string }[]): Set<string> => new Set(things.map(({ name }) => name));

function changesOf(
  nodes: SceneNode[],
  { products, occurrences, aliases }: Difference,
): (Change | undefined)[] {
  const added = new Set([...namesOf(products.added), ...occurrences.added]);
  const moved = new Set([...products.moved.map(({ occurrence }) => occurrence), ...occurrences.carried]);
  const [changed, renamed] = [namesOf(products.changed), namesOf(products.renamed)];
  const otherNames = new Map(Object.entries(aliases));
  const nameFor = (own: string): string => otherNames.get(own) ?? own;
  // An occurrence that is new or has moved takes along all that is below it.
  const placings: ('added' | 'moved' | undefined)[] = [];
  return nodes.map(({ parent, name, usage, mesh }) => {
    const [thing, placed] = [nameFor(name), nameFor(usage ?? name)];
    const inherited = usage === undefined ? undefined : placings[parent];
    const own = added.has(placed) ? 'added' : moved.has(placed) ? 'moved' : inherited;
    placings.push(own);
    if (changed.has(thing) && own !== 'added' && (mesh || !own)) return 'changed';
    return own ?? (renamed.has(thing) ? 'renamed' : undefined);
  });
}

function removalsOf(nodes: SceneNode[], { products, occurrences }: Difference): boolean[] {
  const removed = new Set([...namesOf(products.removed), ...occurrences.removed]);
  const marks: boolean[] = [];
  for (const { parent, name, usage } of nodes) {
    // Of an assembly that is gone altogether, the difference lists each occurrence that has not found another home.
    const isTakenAlong =
      usage !== undefined && marks[parent] === true && !removed.has(nodes[parent]?.name ?? '');
    marks.push(isTakenAlong || removed.has(usage ?? name));
  }
  return marks;
}

/** Of the old model, the nodes that are elsewhere in the new one. */
function movesOf(nodes: SceneNode[], { products, occurrences }: Difference): boolean[] {
  const moved = new Set([...products.moved.map(({ occurrence }) => occurrence), ...occurrences.carried]);
  // An occurrence that has gone to another assembly has another name there, so it is known by the one that it left.
  const left = new Set(
    products.moved.flatMap(({ name, details }) =>
      details.flatMap(({ what, before }) => (what === 'assembly' ? `${before} ${name}` : [])),
    ),
  );
  const marks: boolean[] = [];
  for (const { parent, name, usage } of nodes)
    marks.push(
      moved.has(usage ?? name) ||
        (usage !== undefined && (marks[parent] || left.has(`${nodes[parent]?.name} ${name}`))),
    );
  return marks;
}
