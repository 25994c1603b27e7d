/** The numbers of a glTF file, either as they are or compressed by the extension EXT_meshopt_compression. */
import type { MeshoptEncoder } from 'meshoptimizer/encoder';
import type { Primitive } from './geometry.ts';

export type Encoder = typeof MeshoptEncoder;
type Numbers = Float32Array | Uint32Array;
type Role = 'positions' | 'normals' | Primitive['mode'];

const [BYTE, UNSIGNED_INT, FLOAT] = [5120, 5125, 5126];
const [VERTICES, INDICES] = [34962, 34963];
const MESHOPT = 'EXT_meshopt_compression';
const EXTENSIONS = [MESHOPT, 'KHR_mesh_quantization'];

export async function loadEncoder(): Promise<Encoder> {
  const { MeshoptEncoder: encoder } = await import('meshoptimizer/encoder');
  await encoder.ready;
  return encoder;
}

export class GltfBuffers {
  readonly parts: Uint8Array[] = [];
  readonly #encoder: Encoder | undefined;
  readonly #bufferViews: object[] = [];
  readonly #accessors: object[] = [];
  readonly #known = new Map<Numbers, number>();
  #bytes = 0;
  #decodedBytes = 0;

  /** With an encoder, normals keep eight bits. Positions lose nothing. */
  constructor(encoder?: Encoder) {
    this.#encoder = encoder;
  }

  /** Gives the number of an accessor. Indices have the mode of their primitive for a role. */
  accessor(numbers: Numbers, role: Role): number {
    const known = this.#known.get(numbers);
    if (known !== undefined) return known;
    const isVectors = role === 'positions' || role === 'normals';
    const count = numbers.length / (isVectors ? 3 : 1);
    const isPacked = role === 'normals' && this.#encoder;
    const bytes = isPacked
      ? isPacked.encodeFilterOct(
          new Float32Array(count * 4).map((_, at) => (at % 4 < 3 ? (numbers[at - (at >> 2)] as number) : 0)),
          count,
          4,
          8,
        )
      : new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
    const byteStride = bytes.length / count;
    const view = {
      byteLength: bytes.length,
      ...(isVectors ? { target: VERTICES, byteStride } : { target: INDICES }),
      ...(this.#encoder ? this.#compressed(this.#encoder, bytes, count, role) : this.#stored(bytes)),
    };
    const accessor = {
      bufferView: this.#bufferViews.push(view) - 1,
      count,
      type: isVectors ? 'VEC3' : 'SCALAR',
      ...(isPacked
        ? { componentType: BYTE, normalized: true }
        : { componentType: isVectors ? FLOAT : UNSIGNED_INT }),
      ...(role === 'positions' && rangeOf(numbers)),
    };
    this.#known.set(numbers, this.#accessors.length);
    return this.#accessors.push(accessor) - 1;
  }

  /** The lists for the file's JSON. */
  lists(): Record<string, unknown[]> {
    if (this.#bytes === 0) return {};
    const lists = {
      bufferViews: this.#bufferViews,
      accessors: this.#accessors,
      buffers: [{ byteLength: this.#bytes }],
    };
    if (!this.#encoder) return lists;
    const decoded = { byteLength: this.#decodedBytes, extensions: { [MESHOPT]: { fallback: true } } };
    return {
      ...lists,
      buffers: [...lists.buffers, decoded],
      extensionsUsed: EXTENSIONS,
      extensionsRequired: EXTENSIONS,
    };
  }

  #stored(bytes: Uint8Array): object {
    const [byteOffset, padding] = [this.#bytes, -bytes.length & 3];
    this.parts.push(bytes, new Uint8Array(padding));
    this.#bytes += bytes.length + padding;
    return { buffer: 0, byteOffset, byteLength: bytes.length };
  }

  #compressed(encoder: Encoder, bytes: Uint8Array, count: number, role: Role): object {
    const mode = {
      positions: 'ATTRIBUTES',
      normals: 'ATTRIBUTES',
      triangles: 'TRIANGLES',
      lines: 'INDICES',
      points: 'INDICES',
    }[role];
    const [byteOffset, byteStride] = [this.#decodedBytes, bytes.length / count];
    this.#decodedBytes += bytes.length;
    const stored = this.#stored(encoder.encodeGltfBuffer(bytes, count, byteStride, mode));
    const filter = role === 'normals' ? 'OCTAHEDRAL' : undefined;
    return {
      buffer: 1,
      byteOffset,
      extensions: { [MESHOPT]: { ...stored, byteStride, count, mode, filter } },
    };
  }
}

function rangeOf(positions: Numbers): { min: number[]; max: number[] } {
  const [min, max] = [[...positions.subarray(0, 3)], [...positions.subarray(0, 3)]];
  for (let at = 3; at < positions.length; at++) {
    const [value, axis] = [positions[at] as number, at % 3];
    if (value < (min[axis] as number)) min[axis] = value;
    if (value > (max[axis] as number)) max[axis] = value;
  }
  return { min, max };
}
