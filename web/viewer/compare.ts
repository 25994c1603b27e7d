import type { Difference, Scene, SceneNode } from '../../server/api.ts';
import type { Change, ShownNode, ShownScene } from './shown.ts';

/**
 * The new model with each part's change, and after it the parts that only the old one has. What is which is taken
 * from the difference alone, since one name may mean two parts in the two scenes. Without one, all is new or gone.
 */
export function compareScenes(
  before: Scene | undefined,
  after: Scene | undefined,
  difference: Difference | undefined,
): ShownScene {
  const [olds, news] = [before?.nodes ?? [], after?.nodes ?? []];
  const changes = difference && changesOf(news, difference);
  const nodes = news.map((node, at): ShownNode => {
    const change = changes ? changes[at] : 'added';
    return change ? { ...node, change } : node;
  });
  const removals = difference && removalsOf(olds, difference);
  const gone = olds.filter(({ mesh }, at) => mesh && (removals?.[at] ?? true));
  const parent = gone.length > 0 ? nodes.push({ parent: -1, title: 'Removed', name: '', type: '' }) - 1 : -1;
  for (const node of gone) nodes.push({ ...node, parent, change: 'removed' });
  return { nodes, anchors: {}, pmi: {}, diagnostics: after?.diagnostics ?? [], isComparison: true };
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
