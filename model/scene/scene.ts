/** A model as a tree of placed things, and the small plain files from which their meshes are made. */
import { analyse } from '../graph/analysis.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { isBuilding } from '../product/building.ts';
import type { Matrix } from '../product/motion.ts';
import { type AssembleOptions, assemble } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { namesIn } from '../resolve/revision.ts';
import { buildingScene } from './building-scene.ts';
import { Excerpts } from './excerpts.ts';
import { productScene } from './product-scene.ts';

export interface SceneNode {
  /** The index of the parent in the list of nodes, which is less than this node's. A root has -1. */
  parent: number;
  title: string;
  /** The product's name, or the IFC object's, as `split` and `diff` have it. */
  name: string;
  /** `PRODUCT`, or the IFC type. */
  type: string;
  /** The name of the occurrence. */
  usage?: string;
  /** An IFC object's GlobalId, if that is not its name. */
  globalId?: string;
  /** The key of a mesh. An IFC mesh has many objects, each named by its GlobalId and placed already. */
  mesh?: string;
  matrix?: Matrix;
  tolerances?: string[];
}

export interface Scene {
  nodes: SceneNode[];
  /** Per anchor of the root, the `name` or the `usage` of the nodes that it stands for. */
  anchors: Record<string, string>;
  diagnostics: Diagnostic[];
}

export interface Layout {
  nodes: SceneNode[];
  /** For each instance that scene nodes stand for, the `name` or `usage` of those nodes. */
  identities: Map<number, string>;
}

/** `keep` is given each distinct file to mesh, under its SHA-256. What is missing is listed, and the rest is shown. */
export async function buildScene(
  resolver: Resolver,
  uri: string,
  keep: (key: string, file: Buffer) => Promise<void>,
  { also }: Pick<AssembleOptions, 'also'> = {},
): Promise<Scene> {
  const model = asOneProject(await assemble(resolver, uri, { also, partial: true }), { partial: true });
  const { graph, root, schemas, resolve, diagnostics } = model;
  const excerpts = new Excerpts(graph, schemas, keep);
  const { nodes, identities } = await (isBuilding(schemas) ? buildingScene : productScene)(
    analyse(graph),
    await namesIn(model),
    excerpts,
    resolver.limits.sceneNodes,
  );
  const anchors: [string, string][] = [];
  for (const { name, item } of root.interface.anchors) {
    const target = await resolve(item);
    const identity = is(target, 'ref') ? identities.get(Number(target.ref)) : undefined;
    if (identity !== undefined) anchors.push([name, identity]);
  }
  return {
    nodes,
    anchors: Object.fromEntries(anchors),
    diagnostics: diagnostics.filter(({ severity }) => severity === 'error'),
  };
}
