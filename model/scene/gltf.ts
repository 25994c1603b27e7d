const [FLOAT, UNSIGNED_INT] = [5126, 5125];

export type Colour = [red: number, green: number, blue: number, alpha: number];

/** Builds a binary glTF 2.0 file. */
export class GltfBuilder {
  readonly #parts: Buffer[] = [];
  #bytes = 0;
  readonly #json = {
    bufferViews: [] as object[],
    accessors: [] as object[],
    materials: [] as object[],
    meshes: [] as object[],
    nodes: [] as object[],
  };
  readonly #materials = new Map<string, number>();

  /** Gives a mesh's number. Each group is the triangles of one colour, which is linear. */
  mesh(
    positions: Float32Array,
    normals: Float32Array,
    groups: { colour: Colour; indices: Uint32Array }[],
  ): number {
    const [min, max] = [Math.min, Math.max].map((pick) =>
      [0, 1, 2].map((axis) =>
        positions.reduce(
          (best, value, at) => (at % 3 === axis ? pick(best, value) : best),
          positions[axis] as number,
        ),
      ),
    );
    const attributes = {
      POSITION: this.#accessor(positions, 'VEC3', { min, max }),
      NORMAL: this.#accessor(normals, 'VEC3'),
    };
    const primitives = groups.map(({ colour, indices }) => ({
      attributes,
      indices: this.#accessor(indices, 'SCALAR'),
      material: this.#material(colour),
    }));
    return this.#json.meshes.push({ primitives }) - 1;
  }

  node(node: { mesh: number; matrix?: number[]; extras?: object }): void {
    this.#json.nodes.push(node);
  }

  build(): Buffer {
    const nodes = [...this.#json.nodes.keys()];
    // The format allows no empty lists.
    const content =
      nodes.length > 0
        ? { ...this.#json, buffers: [{ byteLength: this.#bytes }], scenes: [{ nodes }] }
        : { scenes: [{}] };
    const text = Buffer.from(JSON.stringify({ asset: { version: '2.0' }, scene: 0, ...content }));
    const chunk = (type: string, bytes: Buffer): Buffer[] => [word(bytes.length), Buffer.from(type), bytes];
    const body = Buffer.concat([
      ...chunk('JSON', Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')])),
      ...(nodes.length > 0 ? chunk('BIN\0', Buffer.concat(this.#parts)) : []),
    ]);
    return Buffer.concat([Buffer.from('glTF'), word(2), word(12 + body.length), body]);
  }

  #accessor(numbers: Float32Array | Uint32Array, type: 'VEC3' | 'SCALAR', bounds = {}): number {
    const bufferView =
      this.#json.bufferViews.push({ buffer: 0, byteOffset: this.#bytes, byteLength: numbers.byteLength }) - 1;
    this.#parts.push(Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength));
    this.#bytes += numbers.byteLength;
    const shape =
      type === 'VEC3'
        ? { componentType: FLOAT, count: numbers.length / 3 }
        : { componentType: UNSIGNED_INT, count: numbers.length };
    return this.#json.accessors.push({ bufferView, type, ...shape, ...bounds }) - 1;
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

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
