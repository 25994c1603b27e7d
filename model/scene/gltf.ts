import { columnOf, isIdentity, type Matrix, translation } from '../product/motion.ts';
import type { Colour, Geometry, Piece, Primitive } from './geometry.ts';
import { type Encoder, GltfBuffers } from './gltf-buffers.ts';
import { isSheared, reshaped } from './shear.ts';

const MODES = { points: 0, lines: 1, triangles: 4 };

export interface GltfNode {
  name?: string;
  mesh?: number;
  matrix?: Matrix;
  extras?: object;
}

/** Builds a binary glTF 2.0 file. */
export class GltfBuilder {
  readonly #buffers: GltfBuffers;
  readonly #json = {
    materials: [] as object[],
    meshes: [] as object[],
    nodes: [] as (GltfNode & { children?: number[] })[],
  };
  readonly #roots: number[] = [];
  readonly #materials = new Map<string, number>();
  readonly #meshes = new Map<Piece, number>();

  constructor(encoder?: Encoder) {
    this.#buffers = new GltfBuffers(encoder);
  }

  /** Gives the properties of a node that shows a piece. glTF allows no shear, so a sheared piece is stored anew. */
  placing(piece: Piece, matrix: Matrix | undefined): Pick<GltfNode, 'mesh' | 'matrix'> {
    if (!matrix || !isSheared(matrix)) return { mesh: this.#mesh(piece), ...(matrix && { matrix }) };
    return { mesh: this.#mesh(reshaped(piece, matrix)), matrix: translation(columnOf(matrix, 3)) };
  }

  /** A piece is stored once, however often it is placed. */
  #mesh(piece: Piece): number {
    const number =
      this.#meshes.get(piece) ??
      this.#json.meshes.push({ primitives: piece.primitives.map((each) => this.#primitive(each)) }) - 1;
    this.#meshes.set(piece, number);
    return number;
  }

  /** Gives the node's number. Without a parent, it is a root. */
  node({ matrix, ...node }: GltfNode, parent?: number): number {
    const number = this.#json.nodes.push({ ...node, ...(matrix && !isIdentity(matrix) && { matrix }) }) - 1;
    const holder = this.#json.nodes[parent ?? -1];
    if (holder) holder.children ??= [];
    (holder?.children ?? this.#roots).push(number);
    return number;
  }

  build(extras?: object): Buffer {
    const lists = {
      ...this.#json,
      ...this.#buffers.lists(),
      scenes: [{ ...(this.#roots.length > 0 && { nodes: this.#roots }), extras }],
    };
    // The format allows no empty lists.
    const content = Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0));
    const text = Buffer.from(JSON.stringify({ asset: { version: '2.0' }, scene: 0, ...content }));
    const chunk = (type: string, bytes: Buffer): Buffer[] => [word(bytes.length), Buffer.from(type), bytes];
    const body = Buffer.concat([
      ...chunk('JSON', Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')])),
      ...(this.#buffers.parts.length > 0 ? chunk('BIN\0', Buffer.concat(this.#buffers.parts)) : []),
    ]);
    return Buffer.concat([Buffer.from('glTF'), word(2), word(12 + body.length), body]);
  }

  #primitive({ mode, positions, normals, indices, colour, isEdges, faces, cylinders }: Primitive): object {
    return {
      attributes: {
        POSITION: this.#buffers.accessor(positions, 'positions'),
        ...(normals && { NORMAL: this.#buffers.accessor(normals, 'normals') }),
      },
      indices: this.#buffers.accessor(indices, mode),
      material: this.#material(colour),
      ...(mode !== 'triangles' && { mode: MODES[mode] }),
      ...((isEdges || faces) && { extras: { isEdges, faces, cylinders } }),
    };
  }

  #material(colour: Colour): number {
    const material = {
      pbrMetallicRoughness: { baseColorFactor: colour, metallicFactor: 0 },
      doubleSided: true,
      alphaMode: colour[3] < 1 ? 'BLEND' : 'OPAQUE',
    };
    const number = this.#materials.get(String(colour)) ?? this.#json.materials.push(material) - 1;
    this.#materials.set(String(colour), number);
    return number;
  }
}

/** The geometry of one file as binary glTF, with a node for each placed piece. An encoder compresses it. */
export function gltfOf({ placed, omissions }: Geometry, encoder?: Encoder): Buffer {
  const gltf = new GltfBuilder(encoder);
  for (const { piece, matrix, ...extras } of placed) gltf.node({ ...gltf.placing(piece, matrix), extras });
  return gltf.build({ omissions });
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
