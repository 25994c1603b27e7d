/** Decides what the thumbnail of a model or of one of its parts shows, without reading any mesh. */
import { Failure } from '../../failure.ts';
import { isError } from '../../p21/diagnostics.ts';
import { percentDecoded } from '../../p21/tokens.ts';
import { distance, IDENTITY, inverse, type Matrix, multiply, type Vector } from '../../product/motion.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { withoutFragment } from '../../sources/address.ts';
import { forwardOf, masterAt } from '../../summary/master.ts';
import type { Bounds } from '../bounds.ts';
import type { Keep } from '../excerpts.ts';
import type { SceneNode } from '../layout.ts';
import { buildScene, meshesIn, type Scene, type SceneOptions } from '../scene.ts';

/** A product's own shape, a storey, or an assembly that was not opened. */
export interface Figure {
  matrix: Matrix;
  /** Without a mesh, the box is drawn. */
  mesh?: string | undefined;
  box?: Bounds | undefined;
  /** Some of its components are figures too, so only the edges of its box are drawn. */
  isOpen?: true;
  /** The count of its components that are no figures. */
  unlisted?: number;
}

export interface Sketch {
  figures: Figure[];
  /** If only some IFC objects of the meshes are shown, these are their names. */
  objects?: string[];
  /** The keys of all the excerpts that were listed, whether they are shown or not. */
  excerpts: string[];
  /** False if a file of the model could not be read. */
  isWhole: boolean;
}

/** A larger model is listed only so far. */
const LISTED = { fragments: 2000, nodes: 120_000 };

/** Only the `mostMeshes` meshes that fill most of the picture are named. */
export async function sketchOf(
  resolver: Resolver,
  address: string,
  keep: Keep,
  { mostMeshes, isKept }: { mostMeshes: number } & Pick<SceneOptions, 'isKept'>,
): Promise<Sketch> {
  const url = new URL(await nearestFile(resolver, address));
  const budget = { ...LISTED, nodes: Math.min(LISTED.nodes, resolver.limits.sceneNodes) };
  const scene = await buildScene(resolver, withoutFragment(url.href), keep, { budget, isKept });
  const top = url.hash ? nodeNamed(scene, percentDecoded(url.hash.slice(1)), address) : undefined;
  const nodes = top ? partOf(scene.nodes, top) : scene.nodes;
  const objects = nodes.flatMap((node) => (node.type === 'PRODUCT' ? [] : (node.globalId ?? node.name)));
  const figures = figuresOf(nodes, new Set(scene.nodes.map(({ parent }) => scene.nodes[parent])));
  return {
    figures: withLargestMeshes(figures, mostMeshes),
    ...(top && objects.length > 0 && { objects }),
    excerpts: meshesIn(scene),
    isWhole: !scene.diagnostics.some(isError),
  };
}

/** A product of a split model is drawn from its own fragment, so the size of the rest does not matter. */
async function nearestFile(resolver: Resolver, address: string): Promise<string> {
  const anchor = percentDecoded(new URL(address).hash.slice(1));
  const master = anchor ? await masterAt(resolver, address) : undefined;
  const forward = master && (await forwardOf(resolver, master, anchor));
  return master && forward?.includes('.stp#') ? new URL(forward, master.uri).href : address;
}

function nodeNamed({ nodes, anchors }: Scene, anchor: string, address: string): SceneNode {
  const identity = Object.hasOwn(anchors, anchor) ? anchors[anchor] : anchor;
  const node = nodes.find(({ name, usage, globalId }) => [name, usage, globalId].includes(identity));
  if (node) return node;
  throw new Failure(
    'no-anchor',
    `${address} names no part, assembly or object that is drawn. Give the name of one, or no anchor.`,
  );
}

/** A node and all below it, in the node's own coordinates. In a list of nodes, those follow it directly. */
function partOf(nodes: SceneNode[], top: SceneNode): SceneNode[] {
  const first = nodes.indexOf(top);
  const end = nodes.findIndex(({ parent }, at) => at > first && parent < first);
  const back = inverse(top.matrix ?? IDENTITY);
  const part = nodes.slice(first, end < 0 ? undefined : end);
  for (const node of part) node.matrix &&= multiply(back, node.matrix);
  return part;
}

function figuresOf(nodes: SceneNode[], parents: Set<SceneNode | undefined>): Figure[] {
  const [figures, storeys] = [[] as Figure[], new Set<string>()];
  for (const node of nodes) {
    const { mesh, matrix, more } = node;
    const box = node.box && ([node.box.slice(0, 3), node.box.slice(3)] as [Vector, Vector]);
    if (matrix && mesh) figures.push({ matrix, mesh, box });
    if (matrix && more)
      figures.push({ matrix, box, unlisted: more, ...(parents.has(node) && { isOpen: true }) });
    // The objects of a storey share a mesh, in which they are placed already.
    if (!matrix && mesh) storeys.add(mesh);
  }
  return [...figures, ...[...storeys].map((mesh) => ({ matrix: IDENTITY, mesh }))];
}

function withLargestMeshes(figures: Figure[], most: number): Figure[] {
  const areas = new Map<string, number>();
  // What has no box cannot be shown as one, so it comes first.
  for (const { mesh, box } of figures)
    if (mesh)
      areas.set(mesh, (areas.get(mesh) ?? 0) + (box ? distance(...box) ** 2 : Number.MAX_SAFE_INTEGER));
  const largest = new Map([...areas].sort(([, a], [, b]) => b - a).slice(0, most));
  return figures.map((figure) => (largest.has(figure.mesh ?? '') ? figure : { ...figure, mesh: undefined }));
}
