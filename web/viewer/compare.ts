import type { Difference, Scene, SceneNode } from '../../server/api.ts';
import type { ShownNode, ShownScene } from './shown.ts';

/** Positions are compared to a thousandth of a millimetre. */
function placeOf({ name, matrix }: SceneNode): string {
  return `${name} ${matrix?.map((value) => Math.round(value * 1000))}`;
}

/** Takes one node out of its group, if the group has one left. */
function taker(
  nodes: SceneNode[],
  keyOf: (node: SceneNode) => string,
): (node: SceneNode) => SceneNode | undefined {
  const groups = Map.groupBy(nodes, keyOf);
  return (node) => groups.get(keyOf(node))?.pop();
}

/** The new model with each part's change, and after it the parts that only the old one has. */
export function compareScenes(
  before: Scene | undefined,
  after: Scene | undefined,
  difference: Difference | undefined,
): ShownScene {
  const namesOf = (change: 'changed' | 'moved'): Set<string> =>
    new Set(difference?.products[change].map(({ name }) => name));
  const [changed, moved] = [namesOf('changed'), namesOf('moved')];
  const nodes: ShownNode[] = (after?.nodes ?? []).map((node) => ({ ...node }));
  const gone = new Set(before?.nodes.filter(({ mesh }) => mesh));

  const inSamePlace = taker([...gone], placeOf);
  const elsewhere: ShownNode[] = [];
  for (const node of nodes.filter(({ mesh }) => mesh)) {
    const old = inSamePlace(node);
    if (old) gone.delete(old);
    else elsewhere.push(node);
    // An IFC object has no matrix by which a move would show.
    if (changed.has(node.name) || (!node.matrix && moved.has(node.name))) node.change = 'changed';
  }
  const ofSameName = taker([...gone], ({ name }) => name);
  for (const node of elsewhere) {
    const old = ofSameName(node);
    if (old) gone.delete(old);
    node.change = old ? 'changed' : 'added';
  }

  const parent = gone.size > 0 ? nodes.push({ parent: -1, title: 'Removed', name: '', type: '' }) - 1 : -1;
  for (const node of gone) nodes.push({ ...node, parent, change: 'removed' });
  return { nodes, anchors: {}, diagnostics: after?.diagnostics ?? [], isComparison: true };
}
