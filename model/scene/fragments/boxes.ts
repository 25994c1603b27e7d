/**
 * An assembly's box depends on every fragment below it, and a scene reads only those that it lists. So what each
 * fragment adds to a box is kept for whole groups of files. After a change to one fragment, one group is gathered again.
 */
import { noneOnFailure } from '../../failure.ts';
import { type Matrix, multiply } from '../../product/motion.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import type { FileGroup, Version } from '../../sources/source.ts';
import { eachListed } from '../../summary/census.ts';
import { type Master, masterSummary } from '../../summary/master.ts';
import { isSummarised, remember } from '../../summary/summarise.ts';
import { DRAWING_VERSION } from '../drawing.ts';
import type { Keep } from '../excerpts.ts';
import type { Child, Outline } from '../outline.ts';
import { type Boxed, UNMEASURED, withComponents } from '../product-box.ts';
import { drawingKind, type FragmentDrawing, fragmentDrawing } from './product.ts';

/** What the boxes above a fragment need of its drawing. */
interface Reach extends Pick<FragmentDrawing, 'toFrames'> {
  own: Boxed;
  /** Its occurrences of products in other fragments. */
  uses: Use[];
}

interface Use {
  file: string;
  frame: string | undefined;
  matrix: Matrix;
}

interface Gathered {
  alone: Map<string, Reach>;
  /** The fragments that are drawn with others, which may change while this group does not. */
  withOthers: string[];
}

/** A scene draws this many fragments that it does not list, for the sake of their boxes. If more are lacking, it does without. */
const MOST_UNLISTED = 32;
/** A folder with so few groups of files is drawn within a moment. */
const FEW_GROUPS = 2;

class TooManyUndrawn extends Error {}

/** `opened` has the drawings that the scene lists, by their files. */
export async function assemblyBoxes(
  resolver: Resolver,
  master: Master,
  keep: Keep,
  opened: Map<string, FragmentDrawing>,
): Promise<(outline: Outline) => Boxed> {
  const listed = new Map([...opened].map(([file, drawing]) => [file, reachOf(drawing)]));
  const isComplete = [...listed.values()].every(({ uses }) => uses.every(({ file }) => listed.has(file)));
  const others = isComplete ? undefined : await reachesIn(resolver, master, keep);
  const boxes = new Map<Reach, Boxed>();

  function boxOf(reach: Reach | undefined, level: number): Boxed {
    if (!reach || level > resolver.limits.sceneDepth) return UNMEASURED;
    if (reach.uses.length === 0) return reach.own;
    if (boxes.has(reach)) return boxes.get(reach) as Boxed;
    // Fragments that have been edited by hand may contain each other.
    boxes.set(reach, UNMEASURED);
    const components = reach.uses.map(({ file, frame = '', matrix }): [Boxed, Matrix] => {
      const component = listed.get(file) ?? others?.get(file);
      const toFrame = component?.toFrames.get(frame);
      return [boxOf(component, level + 1), toFrame ? multiply(matrix, toFrame) : matrix];
    });
    const box = withComponents(reach.own, components);
    boxes.set(reach, box);
    return box;
  }
  const byOutline = new Map([...opened].map(([file, { roots }]) => [roots[0], listed.get(file)]));
  return (outline) => (byOutline.has(outline) ? boxOf(byOutline.get(outline), 0) : {});
}

function reachOf({ roots, toFrames }: FragmentDrawing): Reach {
  const { node, children } = roots[0] as Outline;
  const useOf = ({ outline, matrix }: Child): Use | [] =>
    'file' in outline ? { file: outline.file, frame: outline.frame, matrix: matrix as Matrix } : [];
  return {
    own: { ...(node.box && { box: node.box }), ...(node.boxIsPartial && UNMEASURED) },
    uses: children.flatMap(useOf),
    toFrames,
  };
}

/** Gives those of all the model's fragments, or nothing if that would take long. */
async function reachesIn(
  resolver: Resolver,
  master: Master,
  keep: Keep,
): Promise<Map<string, Reach> | undefined> {
  const listing = await settingsOf(resolver).source.listingOf?.(new URL('.', master.uri));
  if (!listing) return undefined;
  const draw = (file: string, known?: Version): Promise<FragmentDrawing | undefined> =>
    fragmentDrawing(resolver, new URL(file, master.uri).href, keep, known).catch(noneOnFailure);
  let spare = listing.groups.length <= FEW_GROUPS ? Infinity : MOST_UNLISTED;

  const gather = async (group: FileGroup): Promise<Gathered> => {
    const [model, kind] = [
      { master, listing, summary: await masterSummary(resolver, master) },
      drawingKind(keep),
    ];
    const states = await eachListed(model, group, async (version) => isSummarised(resolver, kind, version));
    spare -= states.filter(([, isDrawn]) => !isDrawn).length;
    if (spare < 0) throw new TooManyUndrawn();
    const gathered: Gathered = { alone: new Map(), withOthers: [] };
    for (const [file, drawing] of await eachListed(model, group, (version, file) => draw(file, version)))
      if (drawing?.isAlone) gathered.alone.set(file, reachOf(drawing));
      else gathered.withOthers.push(file);
    return gathered;
  };

  const reaches = new Map<string, Reach>();
  let occurrences = 0;
  for (const group of listing.groups) {
    const parts = ['gathered reaches', DRAWING_VERSION, master.key, group.key];
    const gathered = await remember(resolver, listing.scope, parts, () => gather(group)).catch(noneIfUndrawn);
    if (!gathered) return undefined;
    gathered.alone.forEach((reach, file) => {
      reaches.set(file, reach);
      occurrences += reach.uses.length;
    });
    for (const file of gathered.withOthers) {
      const drawing = await draw(file);
      if (drawing) reaches.set(file, reachOf(drawing));
    }
    if (occurrences > resolver.limits.sceneNodes) return undefined;
  }
  return reaches;
}

function noneIfUndrawn(error: unknown): undefined {
  if (error instanceof TooManyUndrawn) return undefined;
  throw error;
}
