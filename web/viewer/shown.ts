import type { Object3D } from 'three';
import type { Scene, SceneNode } from '../../server/api.ts';

export type Change = 'added' | 'removed' | 'changed' | 'moved' | 'renamed';

export interface ShownNode extends SceneNode {
  change?: Change;
  /** It shows where a part was before it moved. */
  isOldPlace?: true;
}

export interface ShownScene extends Pick<Scene, 'anchors' | 'diagnostics' | 'pmi'> {
  /** While a scene is loading, nodes are only ever added at the end. */
  nodes: ShownNode[];
  /** By node, the count of its children that have not come yet. The roots are those of -1. */
  unlisted?: ReadonlyMap<number, number>;
  /** In a comparison of two versions, nodes that look as they did are drawn translucent. */
  isComparison?: boolean;
}

export type LoadedMesh = { id: string; file: Object3D } | { id: string; failure: string };

/** Gives at least one of the meshes. The others have to be asked for again. */
export type MeshLoader = (ids: string[], signal: AbortSignal) => Promise<LoadedMesh[]>;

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

/** The one top product or project. Exporters leave unused products beside an assembly, which do not count. */
export function topOf(nodes: SceneNode[]): SceneNode | undefined {
  const holders = new Set(nodes.map(({ parent }) => parent));
  const [top, rival] = nodes.filter(
    ({ parent, mesh, more }, at) => parent < 0 && (mesh || more || holders.has(at)),
  );
  return rival ? undefined : top;
}
