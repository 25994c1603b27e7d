/** A model as a tree of placed things, and the small plain files from which their meshes are made. */
import { analyse } from '../graph/analysis.ts';
import { type Diagnostic, isError, wholeFileWarning } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { isBuilding } from '../product/building.ts';
import { type AssembleOptions, assemble, type Model } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { namesIn } from '../resolve/revision.ts';
import { buildingScene } from './building/layout.ts';
import { Excerpts } from './excerpts.ts';
import type { Layout, SceneNode } from './layout.ts';
import { productScene } from './part/layout.ts';
import type { Outline } from './part/outlines.ts';

export interface Scene {
  nodes: SceneNode[];
  /** Per anchor of the root, the `name` or the `usage` of the nodes that it stands for. */
  anchors: Record<string, string>;
  diagnostics: Diagnostic[];
}

/** It is given each distinct excerpt, under its SHA-256. */
export type Keep = (key: string, excerpt: Buffer) => Promise<void>;

/** What is missing is listed, and the rest is shown. */
export async function buildScene(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  { also }: Pick<AssembleOptions, 'also'> = {},
): Promise<Scene> {
  const { model, nodes, identities, diagnostics } = await layOut(resolver, uri, keep, {
    also,
    partial: true,
  });
  const anchors: [string, string][] = [];
  for (const { name, item } of model.root.interface.anchors) {
    const target = await model.resolve(item);
    const identity = is(target, 'ref') ? identities.get(Number(target.ref)) : undefined;
    if (identity !== undefined) anchors.push([name, identity]);
  }
  return { nodes, anchors: Object.fromEntries(anchors), diagnostics };
}

/** Reads a whole model, and lays it out. Only a STEP model has `outlines`. */
export async function layOut(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  { also, partial }: Pick<AssembleOptions, 'also' | 'partial'>,
): Promise<Layout & { model: Model; outlines?: Outline[]; diagnostics: Diagnostic[] }> {
  const model = asOneProject(await assemble(resolver, uri, { also, partial }), { partial });
  const excerpts = new Excerpts(model.graph, model.schemas, keep);
  const [analysis, known] = [analyse(model.graph), await namesIn(model)];
  const layout = await (isBuilding(model.schemas)
    ? buildingScene(analysis, known, excerpts, resolver.limits.sceneNodes)
    : productScene(analysis, known, excerpts, resolver.limits));
  const warnings = layout.omissions.map(({ code, message }) =>
    wholeFileWarning(model.root.uri, code, message),
  );
  return { ...layout, model, diagnostics: [...model.diagnostics.filter(concernsScene), ...warnings] };
}

/** Several projects are drawn as they are, but it matters whether they are in the right places. */
function concernsScene(diagnostic: Diagnostic): boolean {
  return isError(diagnostic)
    ? diagnostic.code !== 'several-projects'
    : /^(no-map-position|other-origin)$/.test(diagnostic.code);
}
