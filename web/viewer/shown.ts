import type { Scene, SceneNode } from '../../server/api.ts';

export type Change = 'added' | 'removed' | 'changed' | 'moved' | 'renamed';

export interface ShownNode extends SceneNode {
  change?: Change;
}

export interface ShownScene extends Scene {
  nodes: ShownNode[];
  /** In a comparison of two versions, nodes that look as they did are drawn translucent. */
  isComparison?: boolean;
}

/** Gives a mesh as binary glTF. */
export type MeshLoader = (id: string, signal: AbortSignal) => Promise<ArrayBuffer>;

/** Per node, whether it is one of these or lies below one. */
export function below(nodes: SceneNode[], tops: ReadonlySet<number>): boolean[] {
  const marks: boolean[] = [];
  for (const [at, { parent }] of nodes.entries()) marks.push(tops.has(at) || marks[parent] === true);
  return marks;
}

export function ancestorsOf(nodes: SceneNode[], node: number): number[] {
  const found: number[] = [];
  for (let at = nodes[node]?.parent ?? -1; at >= 0; at = nodes[at]?.parent ?? -1) found.push(at);
  return found;
}

export function placesWhere<Node>(nodes: Node[], test: (node: Node, at: number) => unknown): number[] {
  return nodes.flatMap((node, at) => (test(node, at) ? at : []));
}
