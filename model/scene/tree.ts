/** Lists the nodes of a tree of outlines, by levels and only as far as is asked. */
import type { Limits } from '../limits.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { IDENTITY, type Matrix, multiply } from '../product/motion.ts';
import type { ProductAnnotations } from './annotations/cut.ts';
import type { Drawing } from './drawing.ts';
import type { SceneNode } from './layout.ts';
import { type Child, type Component, type Outline, tooDeep, tooMany } from './outline.ts';
import type { Boxed } from './product-box.ts';

/** Thrown where the fragments do not fit together as `split` wrote them, so that the model has to be read whole. */
export class NotAsSplit extends Error {}

export function noneIfNotAsSplit(error: unknown): undefined {
  if (error instanceof NotAsSplit) return undefined;
  throw error;
}

export interface Tree {
  roots: Child[];
  /** Gives a component's outline, and the motion that takes it to the frame by which it is held. */
  open(component: Component): Promise<{ outline: Outline; toFrame?: Matrix | undefined }>;
  /** Gives the file of a component that has this name. */
  fileOf?(name: string): Promise<string | undefined>;
  /** Gives the root's anchors that stand for a `name` or a `usage` of what has been opened. */
  anchorsFor(identity: string): string[];
  /** Gives a function that widens the box of an outline to its components in other files, as far as those are known. */
  boxes?(): Promise<(outline: Outline) => Boxed>;
  /** These grow as components are opened. */
  diagnostics: Diagnostic[];
}

/** The children of the node that `path` leads to, from the `skip`th on. A step is a node's `usage`, or else its `name`. */
export interface Branch {
  path: string[];
  skip: number;
}

export interface Extent {
  /** Without these, the list starts at the roots. */
  branches?: Branch[] | undefined;
  /** The count of levels. */
  depth?: number | undefined;
  /** The most children to list of each node, and of each branch. */
  width?: number | undefined;
  /** The list ends early where it would take more fragments or nodes than this. */
  budget?: { fragments: number; nodes: number } | undefined;
}

export interface Listed {
  /** A top node of the Nth branch, counted from 0, has the parent -1 - N. */
  nodes: SceneNode[];
  /** For each branch, the count of its last children that are not listed. */
  more: number[];
  /** By a product's `name`, its drawn annotations and saved views. */
  pmi: Record<string, ProductAnnotations>;
}

interface Entry {
  outline: Outline;
  usage?: string | undefined;
  matrix: Matrix | undefined;
  level: number;
  skip: number;
  listed: Entry[];
}

/** The first piece of a scene is small, so that a picture comes soon. */
export const FIRST_PIECE = { fragments: 128, nodes: 5000 };
/** This many fragments are read at a time. */
const AT_ONCE = 64;

export function treeOf({ roots, anchors, diagnostics }: Drawing): Tree {
  return {
    roots: roots.map(asRoot),
    open: () => Promise.reject(new Error('A whole drawing has no components in other files.')),
    anchorsFor: (identity) => anchors.get(identity) ?? [],
    diagnostics,
  };
}

export function asRoot(outline: Child['outline']): Child {
  return 'file' in outline || outline.node.type === 'PRODUCT' ? { outline, matrix: IDENTITY } : { outline };
}

export async function listNodes(
  tree: Tree,
  limits: Limits,
  { branches, depth = Infinity, width = Infinity, budget }: Extent = {},
): Promise<Listed> {
  const top: Entry = {
    outline: { node: { title: '', name: '', type: '' }, children: tree.roots },
    matrix: IDENTITY,
    level: 0,
    skip: 0,
    listed: [],
  };
  const starts: Entry[] = [];
  const find = finder(tree, top);
  for (const { path, skip } of branches ?? [{ path: [], skip: 0 }])
    starts.push({ ...(await find(path)), skip, listed: [] });

  const files = new Set<string>();
  let [level, count] = [starts, 0];
  for (let levels = 0; levels < depth && level.length > 0; levels++) {
    const chosen: [Entry, Child][] = [];
    // A level takes half of the fragments that are left, so that even a small piece reaches down to some parts.
    const mostFiles = budget ? files.size + Math.ceil((budget.fragments - files.size) / 2) : Infinity;
    const fits = ({ outline }: Child): boolean =>
      count < (budget?.nodes ?? Infinity) &&
      (!('file' in outline) || files.has(outline.file) || files.size < mostFiles);
    for (const parent of level)
      for (const child of parent.outline.children.slice(parent.skip, parent.skip + width)) {
        if (!fits(child)) break;
        if (++count > limits.sceneNodes) throw tooMany(limits.sceneNodes);
        if (parent.level >= limits.sceneDepth) throw tooDeep(limits.sceneDepth);
        if ('file' in child.outline) files.add(child.outline.file);
        chosen.push([parent, child]);
      }
    level = [];
    for (let first = 0; first < chosen.length; first += AT_ONCE) {
      const some = chosen.slice(first, first + AT_ONCE);
      const entries = await Promise.all(some.map(([parent, child]) => entryFor(tree, parent, child)));
      for (const [at, entry] of entries.entries()) some[at]?.[0].listed.push(entry);
      level.push(...entries);
    }
  }
  return inTreeOrder(starts, await tree.boxes?.());
}

async function entryFor(tree: Tree, parent: Entry, { usage, matrix, outline: own }: Child): Promise<Entry> {
  const { outline, toFrame } = 'file' in own ? await tree.open(own) : { outline: own, toFrame: undefined };
  const placed = matrix && multiply(parent.matrix ?? IDENTITY, toFrame ? multiply(matrix, toFrame) : matrix);
  return { outline, usage, matrix: placed, level: parent.level + 1, skip: 0, listed: [] };
}

/** Returns a function that follows a path. One that leads nowhere, since the model has changed, gives no children. */
function finder(tree: Tree, top: Entry): (path: string[]) => Promise<Entry> {
  const steps = new Map<Outline, Map<string, Child>>();
  const stepOf = ({ usage, outline }: Child): string =>
    usage ?? ('file' in outline ? outline.file : outline.node.name);
  return async (path) => {
    let entry = top;
    for (const step of path) {
      const { outline } = entry;
      if (!steps.has(outline))
        steps.set(outline, new Map(outline.children.map((child) => [stepOf(child), child])));
      const child =
        steps.get(outline)?.get(step) ?? steps.get(outline)?.get((await tree.fileOf?.(step)) ?? '');
      if (!child) return { ...top, outline: { ...top.outline, children: [] } };
      entry = await entryFor(tree, entry, child);
    }
    return entry;
  };
}

function inTreeOrder(starts: Entry[], boxOf?: (outline: Outline) => Boxed): Listed {
  const [nodes, pmi] = [[] as SceneNode[], new Map<string, ProductAnnotations>()];
  const moreOf = ({ outline, skip, listed }: Entry): number =>
    Math.max(0, outline.children.length - skip - listed.length);
  const add = (entry: Entry, parent: number): void => {
    const { outline, usage, matrix, listed } = entry;
    const more = moreOf(entry);
    const own =
      nodes.push({
        parent,
        ...outline.node,
        ...boxOf?.(outline),
        ...(usage && { usage }),
        ...(matrix && { matrix }),
        ...(more > 0 && { more }),
      }) - 1;
    if (outline.pmi) pmi.set(outline.node.name, outline.pmi);
    for (const child of listed) add(child, own);
  };
  for (const [at, { listed }] of starts.entries()) for (const entry of listed) add(entry, -1 - at);
  return { nodes, more: starts.map(moreOf), pmi: Object.fromEntries(pmi) };
}
