/** A model as a tree of placed things, and the small plain files from which their meshes are made. */
import { analyse } from '../graph/analysis.ts';
import { type Diagnostic, isError, wholeFileWarning } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { isBuilding } from '../product/building.ts';
import { type AssembleOptions, assemble } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { namesIn } from '../resolve/revision.ts';
import { buildingScene } from './building/layout.ts';
import { Excerpts } from './excerpts.ts';
import type { SceneNode } from './layout.ts';
import { productScene } from './part/layout.ts';

export interface Scene {
  nodes: SceneNode[];
  /** Per anchor of the root, the `name` or the `usage` of the nodes that it stands for. */
  anchors: Record<string, string>;
  diagnostics: Diagnostic[];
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
  const [analysis, known] = [analyse(graph), await namesIn(model)];
  const { nodes, identities, omissions } = await (isBuilding(schemas)
    ? buildingScene(analysis, known, excerpts, resolver.limits.sceneNodes)
    : productScene(analysis, known, excerpts, resolver.limits));
  const anchors: [string, string][] = [];
  for (const { name, item } of root.interface.anchors) {
    const target = await resolve(item);
    const identity = is(target, 'ref') ? identities.get(Number(target.ref)) : undefined;
    if (identity !== undefined) anchors.push([name, identity]);
  }
  return {
    nodes,
    anchors: Object.fromEntries(anchors),
    diagnostics: [
      ...diagnostics.filter(isError),
      ...omissions.map(({ code, message }) => wholeFileWarning(root.uri, code, message)),
    ],
  };
}
