/** What a mesher makes of one file. Lengths are in millimetres, and Z is up. */
import type { Matrix, Vector } from '../product/motion.ts';
import type { Bounds } from './bounds.ts';

/** The parts are linear, as in glTF, and not sRGB. */
export type Colour = [red: number, green: number, blue: number, alpha: number];

/** Triangles, line segments or points of one colour. */
export interface Primitive {
  mode: 'triangles' | 'lines' | 'points';
  positions: Float32Array;
  normals?: Float32Array;
  indices: Uint32Array;
  colour: Colour;
  /** These lines are the edges of the piece's faces, and no geometry of their own. */
  isEdges?: true;
  /** The faces in order, each as its instance's number in the file and its count of triangles. */
  faces?: [instance: number, triangles: number][];
  /** The exact form of each face that is a cylinder. Its points may miss that by the exporter's tolerance. */
  cylinders?: (Cylinder & { face: number })[];
}

export interface Cylinder {
  radius: number;
  /** A point on the axis, in the same coordinates as the positions. */
  centre: Vector;
  axis: Vector;
}

export interface Measures {
  /** Whatever is not closed has no volume. */
  volume: number;
  area: number;
  centroid: Vector;
  bounds: Bounds;
}

/** Geometry that is stored once, and may be placed many times. */
export interface Piece {
  primitives: Primitive[];
}

/**
 * Positions have only seven digits, so a piece lies near its own origin, and the matrix, which has sixteen, takes
 * it to its place.
 */
export interface PlacedPiece {
  piece: Piece;
  matrix?: Matrix;
  /** What the piece belongs to, if the file has several things: an IFC object's GlobalId, or an annotation. */
  object?: string;
  /** The position of the body that it shows, among those of a STEP product. */
  body?: number;
  /** The count of solids in the piece. */
  solids?: number;
  /** These are taken where the piece is placed: on exact surfaces if it has any, and for IFC on the triangles. */
  measures?: Measures | undefined;
}

/** Something of the file that is not drawn, or not drawn rightly. */
export interface Omission {
  code: string;
  message: string;
  object?: string;
}

export interface Geometry {
  placed: PlacedPiece[];
  omissions: Omission[];
}

export function linear(srgb: number): number {
  return srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
}
