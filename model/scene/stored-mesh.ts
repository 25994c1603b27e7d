/** Reads the shapes back from the plain glTF that `gltfOf` writes. Triangles are read only when they are wanted. */
import { closeSync, openSync, readSync } from 'node:fs';
import { IDENTITY, type Matrix } from '../product/motion.ts';
import { type Bounds, joinBounds } from './bounds.ts';
import type { Omission, Primitive } from './geometry.ts';

export type Surface = Pick<Primitive, 'positions' | 'indices'>;

export interface StoredPiece {
  matrix: Matrix;
  /** The IFC object that it belongs to. */
  object: string | undefined;
  /** The box around it, before `matrix`. */
  bounds: Bounds;
  /** Pieces of one shape give the same list. */
  surfaces(): Surface[];
}

export interface StoredMesh {
  /** Those that have triangles. */
  pieces: StoredPiece[];
  omissions: Omission[];
}

interface Gltf {
  scenes: [{ extras: { omissions: Omission[] } }];
  nodes?: { mesh: number; matrix?: Matrix; extras: { object?: string } }[];
  meshes?: { primitives: { attributes: { POSITION: number }; indices: number; mode?: number }[] }[];
  accessors: { bufferView: number; min: Bounds[0]; max: Bounds[1] }[];
  bufferViews: { byteOffset: number; byteLength: number }[];
}

const [FILE_HEADER, CHUNK_HEADER] = [12, 8];

export function storedMeshAt(path: string): StoredMesh {
  const jsonBytes = Buffer.from(bytesAt(path, FILE_HEADER, 4)).readUInt32LE();
  const gltf: Gltf = JSON.parse(Buffer.from(bytesAt(path, FILE_HEADER + CHUNK_HEADER, jsonBytes)).toString());
  const accessor = (number: number): Gltf['accessors'][number] =>
    gltf.accessors[number] as Gltf['accessors'][number];
  const numbers = (number: number): ArrayBuffer => {
    const view = gltf.bufferViews[accessor(number).bufferView] as Gltf['bufferViews'][number];
    return bytesAt(path, FILE_HEADER + 2 * CHUNK_HEADER + jsonBytes + view.byteOffset, view.byteLength);
  };
  const shapes = (gltf.meshes ?? []).map(({ primitives }) => {
    const triangles = primitives.filter(({ mode }) => mode === undefined);
    if (triangles.length === 0) return undefined;
    let loaded: Surface[] | undefined;
    return {
      bounds: joinBounds(
        triangles.map(({ attributes }) => accessor(attributes.POSITION)).map(({ min, max }) => [min, max]),
      ),
      surfaces: () =>
        (loaded ??= triangles.map(({ attributes, indices }) => ({
          positions: new Float32Array(numbers(attributes.POSITION)),
          indices: new Uint32Array(numbers(indices)),
        }))),
    };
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
