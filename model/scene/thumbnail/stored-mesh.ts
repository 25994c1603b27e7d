/** Reads back the plain glTF that `gltfOf` writes. Triangles are read only when they are wanted. */
import { IDENTITY, type Matrix } from '../../product/motion.ts';
import { type Bounds, joinBounds } from '../bounds.ts';
import type { Colour, Primitive } from '../geometry.ts';

/** Gives bytes of the file, in memory of their own. */
export type ReadBytes = (start: number, length: number) => ArrayBuffer;

export interface StoredPiece {
  matrix: Matrix;
  /** The IFC object that it belongs to. */
  object: string | undefined;
  /** The box around it, before `matrix`. */
  bounds: Bounds;
  colour: Colour;
  /** A line or a point counts as a share of a triangle. */
  triangles: number;
  primitives(): Primitive[];
}

interface StoredPrimitive {
  attributes: { POSITION: number; NORMAL?: number };
  indices: number;
  material: number;
  mode?: 0 | 1;
  extras?: { isEdges?: true };
}

interface Accessor {
  bufferView: number;
  count: number;
  min: Bounds[0];
  max: Bounds[1];
}

interface Gltf {
  nodes?: { mesh: number; matrix?: Matrix; extras: { object?: string } }[];
  meshes?: { primitives: StoredPrimitive[] }[];
  materials: { pbrMetallicRoughness: { baseColorFactor: Colour } }[];
  accessors: Accessor[];
  bufferViews: { byteOffset: number; byteLength: number }[];
}

const [FILE_HEADER, CHUNK_HEADER] = [12, 8];

/** The edges of faces are left out, and so is what is wholly transparent. */
export function piecesIn(read: ReadBytes): StoredPiece[] {
  const jsonBytes = Buffer.from(read(FILE_HEADER, 4)).readUInt32LE();
  const gltf: Gltf = JSON.parse(Buffer.from(read(FILE_HEADER + CHUNK_HEADER, jsonBytes)).toString());
  const accessor = (number: number): Accessor => gltf.accessors[number] as Accessor;
  const numbers = (number: number): ArrayBuffer => {
    const view = gltf.bufferViews[accessor(number).bufferView] as Gltf['bufferViews'][number];
    return read(FILE_HEADER + 2 * CHUNK_HEADER + jsonBytes + view.byteOffset, view.byteLength);
  };
  const colourOf = ({ material }: StoredPrimitive): Colour =>
    gltf.materials[material]?.pbrMetallicRoughness.baseColorFactor as Colour;
  const load = (stored: StoredPrimitive): Primitive => ({
    mode: stored.mode === undefined ? 'triangles' : (['points', 'lines'] as const)[stored.mode],
    positions: new Float32Array(numbers(stored.attributes.POSITION)),
    ...(stored.attributes.NORMAL !== undefined && {
      normals: new Float32Array(numbers(stored.attributes.NORMAL)),
    }),
    indices: new Uint32Array(numbers(stored.indices)),
    colour: colourOf(stored),
  });
  const shapes = (gltf.meshes ?? []).map(({ primitives }) => {
    const shown = primitives.filter((each) => !each.extras?.isEdges && colourOf(each)[3] > 0);
    const points = shown.map(({ attributes }) => accessor(attributes.POSITION));
    let loaded: Primitive[] | undefined;
    return (
      shown[0] && {
        bounds: joinBounds(points.map(({ min, max }) => [min, max])),
        colour: colourOf(shown[0]),
        triangles: shown.reduce((sum, { indices }) => sum + accessor(indices).count / 3, 0),
        primitives: () => (loaded ??= shown.map(load)),
      }
    );
  });
  return (gltf.nodes ?? []).flatMap(({ mesh, matrix = IDENTITY, extras: { object } }) => {
    const shape = shapes[mesh];
    return shape ? { ...shape, matrix, object } : [];
  });
}
