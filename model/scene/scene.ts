/** A model as a tree of placed things, and the small plain files from which their meshes are made. */
import { Failure } from '../failure.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { Resolver, settingsOf } from '../resolve/resolver.ts';
import { wholeDrawing } from './drawing.ts';
import type { Keep } from './excerpts.ts';
import { splitTree } from './fragments/split-tree.ts';
import { type Extent, type Listed, listNodes, noneIfNotAsSplit, type Tree, treeOf } from './tree.ts';

export interface Scene extends Listed {
  /** Per anchor of the root, the `name` or the `usage` of the listed nodes that it stands for. */
  anchors: Record<string, string>;
  diagnostics: Diagnostic[];
}

export interface SceneOptions extends Extent {
  /** Files to take in although the root does not name them. */
  also?: string[] | undefined;
  /** Whether an excerpt that was kept earlier is still there. */
  isKept?: (key: string) => boolean;
}

/** A split model is read only as far as it is listed. What is missing is named, and the rest is shown. */
export async function buildScene(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  options: SceneOptions = {},
): Promise<Scene> {
  const { also = [], isKept, ...extent } = options;
  const sceneOf = async (tree: Tree, wanted: Extent): Promise<Scene> => {
    const listed = await listNodes(tree, resolver.limits, wanted);
    const identities = new Set(listed.nodes.flatMap(({ name, usage }) => (usage ? [name, usage] : name)));
    const anchors = [...identities].flatMap((identity) =>
      tree.anchorsFor(identity).map((name) => [name, identity]),
    );
    return { ...listed, anchors: Object.fromEntries(anchors), diagnostics: tree.diagnostics };
  };
  const split = also.length === 0 ? await splitTree(resolver, uri, keep) : undefined;
  let scene = split && (await sceneOf(split, extent).catch(noneIfNotAsSplit));
  // A whole model may order a node's children otherwise than its fragments do, so pieces of the two cannot be mixed.
  if (split && !scene && extent.branches)
    throw new Failure('changed', `${uri} cannot be read in pieces after all. Ask for its whole scene.`);
  scene ??= await sceneOf(
    treeOf(await wholeDrawing(resolver, uri, keep, also)),
    split ? { depth: extent.depth } : extent,
  );
  if (!isKept || meshesIn(scene).every(isKept)) return scene;
  // The stored drawings have outlived their excerpts, which only drawing anew brings back.
  return buildScene(new Resolver({ ...settingsOf(resolver), summaries: undefined }), uri, keep, {
    ...extent,
    also,
  });
}

/** The keys of a scene's meshes, each once. */
export function meshesIn({ nodes, pmi }: Listed): string[] {
  return [...new Set([...nodes, ...Object.values(pmi)].flatMap(({ mesh }) => mesh ?? []))];
}
