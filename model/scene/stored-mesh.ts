/** Reads back the plain glTF that `gltfOf` writes. Triangles are read only when they are wanted. */
import { closeSync, openSync, readSync } from 'node:fs';
import { IDENTITY, type Matrix } from '../product/motion.ts';
import { type Bounds, joinBounds } from './bounds.ts';
import type { Colour, Omission, Primitive } from './geometry.ts';

export interface StoredPiece {
  matrix: Matrix;
  /** The IFC object that it belongs to. */
  object: string | undefined;
  /** The box around it, before `matrix`. */
  bounds: Bounds;
  colour: Colour;
  /** A line or a point counts as a share of a triangle. */
  triangles: number;
  /** Pieces of one shape give the same list. */
  primitives(): Primitive[];
}

export interface StoredMesh {
  pieces: StoredPiece[];
  omissions: Omission[];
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
  scenes: [{ extras: { omissions: Omission[] } }];
  nodes?: { mesh: number; matrix?: Matrix; extras: { object?: string } }[];
  meshes?: { primitives: StoredPrimitive[] }[];
  materials: { pbrMetallicRoughness: { baseColorFactor: Colour } }[];
  accessors: Accessor[];
  bufferViews: { byteOffset: number; byteLength: number }[];
}

const [FILE_HEADER, CHUNK_HEADER] = [12, 8];

/** The `visible` primitives are all but the edges of faces and what is wholly transparent. */
export function storedMeshAt(path: string, wanted: 'visible' | 'triangles'): StoredMesh {
  const read = (start: number, length: number): ArrayBuffer => bytesAt(path, start, length);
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
    const shown = primitives.filter((each) =>
      wanted === 'triangles' ? each.mode === undefined : !each.extras?.isEdges && colourOf(each)[3] > 0,
    );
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
  const pieces = (gltf.nodes ?? []).flatMap(({ mesh, matrix = IDENTITY, extras: { object } }) => {
    const shape = shapes[mesh];
    return shape ? { ...shape, matrix, object } : [];
  });
  return { pieces, omissions: gltf.scenes[0].extras.omissions };
}

function bytesAt(path: string, start: number, length: number): ArrayBuffer {
  const [file, bytes] = [openSync(path, 'r'), new Uint8Array(length)];
  try {
    readSync(file, bytes, 0, length, start);
    return bytes.buffer;
  } finally {
    closeSync(file);
  }
}
