/** Draws a sketch as a PNG, from the corner at which the 3D view starts. */
import {
  cross,
  distance,
  type Matrix,
  multiply,
  plus,
  scaled,
  scaleOf,
  unit,
  type Vector,
} from '../../product/motion.ts';
import { type Bounds, boundsOf, joinBounds } from '../bounds.ts';
import type { Colour, Primitive } from '../geometry.ts';
import type { StoredPiece } from '../stored-mesh.ts';
import { Canvas } from './canvas.ts';
import { pngOf } from './png.ts';
import { shade } from './shade.ts';
import type { Sketch } from './sketch.ts';
import { stampCount } from './stamp.ts';

/** Each pixel is the average of `samples` by `samples` points. */
export const THUMBNAIL_SIZES = {
  small: { width: 128, height: 96, samples: 3 },
  large: { width: 480, height: 360, samples: 2 },
};
export type ThumbnailSize = keyof typeof THUMBNAIL_SIZES;

export interface RenderOptions {
  size: ThumbnailSize;
  /** Pieces beyond this many triangles are drawn as boxes, the smallest first. */
  mostTriangles: number;
}

/** Something to draw, with the length of its box's diagonal as its size. */
interface Thing {
  matrix: Matrix;
  bounds: Bounds;
  size: number;
  piece?: StoredPiece;
  isOpen?: true | undefined;
}

/** Beyond this many pieces, a product is one box, however many solids it has. */
const MOST_PIECES = 150_000;
/** The share of the picture's width or height that the model fills. */
const FILLED = 0.88;
const GREY: Colour = [0.45, 0.5, 0.53, 1];

const VIEW = viewFrom(unit([1, -1.3, 0.9]));
const CUBE = {
  positions: Float32Array.from({ length: 24 }, (_, at) => (Math.floor(at / 3) >> (at % 3)) & 1),
  triangles: Uint32Array.from('013032457476015054237276026064137175', Number),
  lines: Uint32Array.from('012345670213465704152637', Number),
};

/** `meshes` has the pieces of the meshes that could be made. The result is undefined if there is nothing to draw. */
export function renderThumbnail(
  sketch: Pick<Sketch, 'figures' | 'objects'>,
  meshes: Map<string, StoredPiece[]>,
  { size, mostTriangles }: RenderOptions,
): Buffer | undefined {
  let spare = mostTriangles;
  // The largest come first, so that what a budget leaves out is small.
  const drawn = thingsOf(sketch, meshes)
    .sort((a, b) => b.size - a.size)
    .map((thing) => {
      const { piece, matrix } = thing;
      if (!piece || piece.triangles > spare) return asBox(thing);
      spare -= piece.triangles;
      return { primitives: piece.primitives(), matrix: multiply(VIEW, matrix) };
    });
  if (drawn.length === 0) return undefined;
  const { width, height, samples } = THUMBNAIL_SIZES[size];
  const canvas = new Canvas(width * samples, height * samples);
  const boxes = drawn.flatMap(({ primitives, matrix }) =>
    primitives.map(({ positions }) => boundsOf(positions, matrix)),
  );
  const fit = fitInto(canvas, joinBounds(boxes));
  for (const { primitives, matrix } of drawn) canvas.draw(primitives, multiply(fit, matrix));
  const pixels = shade(canvas, samples);
  const unlisted = sketch.figures.reduce((sum, { unlisted = 0 }) => sum + unlisted, 0);
  if (unlisted > 0) stampCount(pixels, width, unlisted);
  return pngOf(pixels, width, height);
}

function thingsOf(
  { figures, objects }: Pick<Sketch, 'figures' | 'objects'>,
  meshes: Map<string, StoredPiece[]>,
): Thing[] {
  const [things, wanted] = [[] as Thing[], objects && new Set<string | undefined>(objects)];
  const add = (thing: Omit<Thing, 'size'>): void => {
    things.push({ ...thing, size: distance(...thing.bounds) * scaleOf(thing.matrix) });
  };
  for (const { matrix, mesh, box, isOpen } of figures) {
    const pieces = things.length < MOST_PIECES && mesh ? meshes.get(mesh) : undefined;
    if (!pieces && box) add({ matrix, bounds: box, isOpen });
    for (const piece of pieces ?? [])
      if (!wanted || wanted.has(piece.object))
        add({ matrix: multiply(matrix, piece.matrix), bounds: piece.bounds, piece });
  }
  return things;
}

function asBox({ matrix, bounds: [least, greatest], piece, isOpen }: Thing): {
  primitives: Primitive[];
  matrix: Matrix;
} {
  const mode = isOpen ? 'lines' : 'triangles';
  return {
    primitives: [{ mode, positions: CUBE.positions, indices: CUBE[mode], colour: piece?.colour ?? GREY }],
    matrix: multiply(multiply(VIEW, matrix), stretch(plus(greatest, least, -1), least)),
  };
}

/** The model's Z axis points up in the picture. There is no perspective. */
function viewFrom(towardsViewer: Vector): Matrix {
  const right = unit(cross([0, 0, 1], towardsViewer));
  const rows = [right, cross(right, towardsViewer), towardsViewer];
  return [...[0, 1, 2].flatMap((axis) => [...rows.map((row) => row[axis] as number), 0]), 0, 0, 0, 1];
}

function fitInto({ width, height }: Canvas, [least, greatest]: Bounds): Matrix {
  const [across, down] = plus(greatest, least, -1);
  // A single point has no extent to fill the picture with.
  const scale = across + down > 0 ? FILLED * Math.min(width / across, height / down) : 1;
  const middle = scaled(plus(least, greatest), 0.5);
  return stretch([scale, scale, scale], plus([(width - 1) / 2, (height - 1) / 2, 0], middle, -scale));
}

/** Scales along the axes, and then moves. */
function stretch([x, y, z]: Vector, step: Vector): Matrix {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, ...step, 1];
}
