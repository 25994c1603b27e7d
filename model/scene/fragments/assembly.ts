/** The tree of a split assembly, which opens each fragment's drawing when it is reached. */
import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Master } from '../../summary/master.ts';
import type { Keep } from '../excerpts.ts';
import type { Outline } from '../outline.ts';
import { asRoot, NotAsSplit, type Tree } from '../tree.ts';
import { assemblyBoxes } from './boxes.ts';
import { type FragmentDrawing, fragmentDrawing, stemOf } from './product.ts';

export interface AssemblyTop {
  master: Master;
  /** The address of the master, or of the fragment whose tree is wanted. */
  uri: string;
  /** The names of the top fragments' files. */
  files: string[];
  /** The master's anchors that are not named after what they stand for. A fragment's tree has none. */
  aliases?: Map<string, string[]>;
}

export function assemblyTree(
  resolver: Resolver,
  keep: Keep,
  { master, uri, files, aliases }: AssemblyTop,
): Tree {
  const [opened, anchors] = [new Map<string, Promise<FragmentDrawing>>(), new Map<string, string[]>()];
  const [diagnostics, told] = [[] as Diagnostic[], new Set<string>()];
  async function read(file: string): Promise<FragmentDrawing> {
    const drawing = await fragmentDrawing(resolver, new URL(file, uri).href, keep);
    if (!drawing) throw new NotAsSplit();
    for (const [identity, names] of drawing.anchors) {
      // The master calls an occurrence by its `usage`.
      if (aliases) anchors.set(identity, identity.includes('.') ? [identity] : names);
      else if (identity.split('.')[0] === stemOf(uri)) anchors.set(identity, names);
    }
    for (const each of drawing.diagnostics)
      if (told.size < told.add(each.message).size) diagnostics.push(isError(each) ? each : { ...each, uri });
    return drawing;
  }
  const tops = new Map(files.map((file) => [file, { file }]));
  return {
    roots: [...tops.values()].map(asRoot),
    async open(component) {
      const { file, frame: anchor } = component;
      // An edit by hand may have made a top product the component of another.
      if ((tops.get(file) ?? component) !== component) throw new NotAsSplit();
      if (!opened.has(file)) opened.set(file, read(file));
      const { roots, toFrames } = (await opened.get(file)) as FragmentDrawing;
      if (anchor !== undefined && !toFrames.has(anchor)) throw new NotAsSplit();
      return { outline: roots[0] as Outline, toFrame: toFrames.get(anchor ?? '') };
    },
    fileOf: async (name) => `${name}.stp`,
    anchorsFor: (identity) => [...(aliases?.get(identity) ?? []), ...(anchors.get(identity) ?? [])],
    async boxes() {
      const drawings = await Promise.all([...opened].map(async ([file, own]) => [file, await own] as const));
      return assemblyBoxes(resolver, master, keep, new Map(drawings));
    },
    diagnostics,
  };
}
