/** Finds which node of one revision's scene is which node of another's. */
import type { Resolver } from '../../resolve/resolver.ts';
import type { SceneNode } from '../../scene/layout.ts';
import type { Scene } from '../../scene/scene.ts';
import { diff } from './diff.ts';
import type { Difference } from './difference.ts';

export interface PairedScenes {
  before: SceneNode[];
  after: Scene;
  /** For each node of `after`, its index in `before`, or undefined if it is new. */
  earlier: (number | undefined)[];
}

/** A part in its place. The path has each node's `usage`, or else its `name`, from the root down. */
export interface PartPlace {
  title: string;
  path: string[];
}

export type SceneMaker = (uri: string) => Promise<Scene>;

/** Without `a`, every node is new. */
export async function pairScenes(
  resolver: Resolver,
  a: string | undefined,
  b: string,
  sceneOf: SceneMaker,
): Promise<PairedScenes> {
  const after = await sceneOf(b);
  if (a === undefined) return { before: [], after, earlier: [] };
  if (a === b) return { before: after.nodes, after, earlier: [...after.nodes.keys()] };
  const { nodes: before } = await sceneOf(a);
  return { before, after, earlier: pairNodes(before, after.nodes, await diff(resolver, a, b)) };
}

export function placeOf(nodes: SceneNode[], at: number): PartPlace {
  const path: string[] = [];
  for (let node = nodes[at]; node; node = nodes[node.parent]) path.unshift(node.usage ?? node.name);
  return { title: nodes[at]?.title ?? '', path };
}

/** Says where the parts at these paths of the first scene are in the second, or that they are gone. */
export function followParts(
  { before, after, earlier }: PairedScenes,
  paths: string[][],
): (PartPlace | 'gone' | 'unknown')[] {
  return paths.map((path) => {
    let at = -1;
    for (const step of path) {
      const parent = at;
      at = before.findIndex((node) => node.parent === parent && (node.usage ?? node.name) === step);
      if (at < 0) return 'unknown';
    }
    const now = earlier.indexOf(at);
    return now < 0 ? 'gone' : placeOf(after.nodes, now);
  });
}

/** One name may mean two things in the two scenes, so all goes by the names that the difference gives. */
function pairNodes(
  before: SceneNode[],
  after: SceneNode[],
  { aliases, products, occurrences }: Difference,
): (number | undefined)[] {
  const otherNames = new Map(Object.entries(aliases));
  const nameFor = (own: string): string => otherNames.get(own) ?? own;
  const added = new Set([...products.added.map(({ name }) => name), ...occurrences.added]);
  const keyOf = (parent: number | undefined, name: string, usage: string | undefined): string =>
    usage === undefined ? name : `${parent} ${usage}`;
  const byKey = new Map(before.map(({ parent, name, usage }, at) => [keyOf(parent, name, usage), at]));
  // An occurrence that is neither kept nor removed has gone to another assembly.
  const settled = new Set([
    ...after.flatMap(({ usage }) => (usage ? nameFor(usage) : [])),
    ...occurrences.removed,
  ]);
  const rehoused = Map.groupBy(
    [...before.entries()].filter(([, { usage }]) => usage !== undefined && !settled.has(usage)),
    ([, { name }]) => name,
  );
  const earlier: (number | undefined)[] = [];
  for (const { parent, name: own, usage: ownUsage } of after) {
    const [name, usage] = [nameFor(own), ownUsage && nameFor(ownUsage)];
    const found = added.has(usage ?? name)
      ? undefined
      : (byKey.get(keyOf(earlier[parent], name, usage)) ?? rehoused.get(name)?.shift()?.[0]);
    // A model that has been put into a new assembly was a root before.
    const at = found ?? (added.has(name) ? undefined : byKey.get(name));
    earlier.push(at);
    if (at === byKey.get(name)) byKey.delete(name);
  }
  return earlier;
}
