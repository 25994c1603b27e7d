/** Finds the overlaps between solids that one revision has and the one before did not. */
import { isDeepStrictEqual } from 'node:util';
import { raiseLimit } from '../../limits.ts';
import { IDENTITY, inverse, type Matrix, multiply } from '../../product/motion.ts';
import { type Bounds, boundsMeet, grownBounds, joinBounds, movedBounds } from '../../scene/bounds.ts';
import type { StoredMesh, StoredPiece } from '../../scene/stored-mesh.ts';
import type { PartPlace } from '../diff/scene-pairs.ts';
import { loadManifold } from './manifold.ts';
import type { Part, PartsToTest, Shape } from './parts.ts';
import { type Solid, Solids } from './solids.ts';

export interface Overlap {
  parts: [PartPlace, PartPlace];
  /** In cubic millimetres. */
  volume: number;
  /** What the two had in common before, or null if that could not be measured. */
  before: number | null;
}

export interface Overlaps {
  /** The largest come first. */
  overlaps: Overlap[];
  /** The count of the parts that are new, have another shape or have moved. */
  changed: number;
  /** The count of the pairs that were tested. */
  tested: number;
  /** What could not be tested. A reason about no one part has no `part`. */
  untested: { part?: PartPlace; reason: string }[];
}

export interface OverlapOptions {
  /** An overlap counts if it is larger than this, and has grown by more than this. In cubic millimetres. */
  volume: number;
  overlapPairs: number;
  overlapMs: number;
}

/** Gives a mesh, or a sentence on why there is none. */
export type MeshSource = (key: string) => StoredMesh | string;

interface Boxed {
  part: Part;
  bounds: Bounds;
  /** What has taken it from its earlier place. It is undefined for a part that is new or has another shape. */
  motion: Matrix | undefined;
  isChanged: boolean;
}

type SortedMesh = StoredMesh & { byObject: Map<string | undefined, StoredPiece[]> };

/** In millimetres. Boxes that only touch hold nothing that overlaps. */
const TOUCH = 1e-4;

export async function findOverlaps(
  { parts, doubts }: PartsToTest,
  meshOf: MeshSource,
  { volume: least, overlapPairs, overlapMs }: OverlapOptions,
): Promise<Overlaps> {
  const [shapes, deadline] = [new Shapes(meshOf, new Solids(await loadManifold())), Date.now() + overlapMs];
  const faults = new Map<Part, string>();
  const boxed = parts.flatMap((part): Boxed | [] => {
    const [pieces, fault] = [shapes.piecesOf(part), shapes.faultOf(part)];
    if (fault) faults.set(part, fault);
    if (pieces.length === 0) return [];
    const boxes = pieces.map(({ bounds, matrix }) => movedBounds(bounds, multiply(part.matrix, matrix)));
    const { earlier } = part;
    const motion =
      earlier && shapes.areAlike(part, earlier) ? multiply(part.matrix, inverse(earlier.matrix)) : undefined;
    return {
      part,
      bounds: grownBounds(joinBounds(boxes), -TOUCH),
      motion,
      isChanged: !isSameMotion(motion, IDENTITY),
    };
  });

  const [overlaps, general] = [[] as Overlap[], [...doubts]];
  let tested = 0;
  for (const [{ part: a, motion }, { part: b, motion: other }] of neighbours(boxed)) {
    const limit = Date.now() > deadline ? 'overlapMs' : tested >= overlapPairs && 'overlapPairs';
    // Parts that have moved together lie to each other as they did.
    if (limit !== 'overlapMs' && isSameMotion(motion, other)) continue;
    if (limit) {
      general.push(
        `The test was stopped after ${tested} pairs of parts, and there are more. ${raiseLimit(limit)}`,
      );
      break;
    }
    for (const part of [a, b])
      if (shapes.solidOf(part).isOpen)
        faults.set(part, 'Its surface, or that of one of its bodies, is not closed, so it has no inside.');
    if (!shapes.solidOf(a).body || !shapes.solidOf(b).body) continue;
    tested++;
    const { volume, uncertainty } = shapes.common(a, b);
    if (volume <= least) continue;
    const before = a.earlier && b.earlier ? shapes.volumeIfClosed(a.earlier, b.earlier) : 0;
    if (!before || volume - before > Math.max(least, uncertainty))
      overlaps.push({ parts: [placeOf(a), placeOf(b)], volume, before });
  }
  return {
    overlaps: overlaps.sort((a, b) => b.volume - a.volume),
    changed: boxed.filter(({ isChanged }) => isChanged).length,
    tested,
    untested: [
      ...general.map((reason) => ({ reason })),
      ...[...faults].map(([part, reason]) => ({ part: placeOf(part), reason })),
    ],
  };
}

const placeOf = ({ title, path }: Part): PartPlace => ({ title, path });

/** Motions are the same if they differ by no more than the noise of an export. */
function isSameMotion(a: Matrix | undefined, b: Matrix | undefined): boolean {
  return !!a && !!b && a.every((value, at) => Math.abs(value - (b[at] as number)) < (at < 12 ? 1e-9 : TOUCH));
}

/** The pairs whose boxes meet, each with a changed part first. They are found by a sweep along x. */
function* neighbours(boxed: Boxed[]): Iterable<[Boxed, Boxed]> {
  const [changed, unchanged] = [new Set<Boxed>(), new Set<Boxed>()];
  for (const next of boxed.toSorted((a, b) => a.bounds[0][0] - b.bounds[0][0])) {
    for (const open of next.isChanged ? [changed, unchanged] : [changed])
      for (const other of open)
        if (other.bounds[1][0] < next.bounds[0][0]) open.delete(other);
        else if (boundsMeet(other.bounds, next.bounds)) yield other.isChanged ? [other, next] : [next, other];
    (next.isChanged ? changed : unchanged).add(next);
  }
}

/** Reads each mesh once, and makes each solid once. */
class Shapes {
  readonly #meshOf: MeshSource;
  readonly #solids: Solids;
  readonly #meshes = new Map<string, SortedMesh>();
  readonly #made = new Map<Shape, Solid>();

  constructor(meshOf: MeshSource, solids: Solids) {
    this.#meshOf = meshOf;
    this.#solids = solids;
  }

  piecesOf({ mesh, object }: Shape): StoredPiece[] {
    return this.#read(mesh).byObject.get(object) ?? [];
  }

  /** What the mesh lacks. */
  faultOf({ mesh, object }: Shape): string | undefined {
    return this.#read(mesh).omissions.find((each) => (each.object ?? object) === object)?.message;
  }

  /** A storey gets a new mesh whenever one of its objects changes, so the triangles are compared too. */
  areAlike(a: Shape, b: Shape): boolean {
    const trianglesOf = (shape: Shape): unknown[] =>
      this.piecesOf(shape).map(({ matrix, primitives }) => [
        matrix,
        primitives().map(({ positions, indices }) => [positions, indices]),
      ]);
    return (a.mesh === b.mesh && a.object === b.object) || isDeepStrictEqual(trianglesOf(a), trianglesOf(b));
  }

  solidOf(shape: Shape): Solid {
    const solid = this.#made.get(shape) ?? this.#solids.of(this.piecesOf(shape), shape.matrix);
    this.#made.set(shape, solid);
    return solid;
  }

  common(a: Shape, b: Shape): ReturnType<Solids['common']> {
    return this.#solids.common(this.solidOf(a), this.solidOf(b));
  }

  volumeIfClosed(a: Shape, b: Shape): number | null {
    return this.solidOf(a).body && this.solidOf(b).body ? this.common(a, b).volume : null;
  }

  #read(key: string): SortedMesh {
    const known = this.#meshes.get(key);
    if (known) return known;
    const found = this.#meshOf(key);
    const mesh =
      typeof found === 'string' ? { pieces: [], omissions: [{ code: 'not-drawn', message: found }] } : found;
    const read = { ...mesh, byObject: Map.groupBy(mesh.pieces, ({ object }) => object) };
    this.#meshes.set(key, read);
    return read;
  }
}
