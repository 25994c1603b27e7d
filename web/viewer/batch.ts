import {
  Box3,
  type BufferGeometry,
  type Color,
  DoubleSide,
  Group,
  InstancedMesh,
  type Matrix4,
  MeshStandardMaterial,
} from 'three';

export interface Placement {
  node: number;
  matrix: Matrix4;
}

/** How a node is drawn. Without a colour it has its own. */
export type Look = { colour?: Color | undefined; isGhost?: boolean | undefined } | 'hidden';

const GHOST_OPACITY = 0.14;

const materials = new Map<number, MeshStandardMaterial>();

/** The material is white, because each instance multiplies it by its own colour. */
function materialWith(opacity: number): MeshStandardMaterial {
  const material =
    materials.get(opacity) ??
    new MeshStandardMaterial({
      opacity,
      transparent: opacity < 1,
      depthWrite: opacity === 1,
      side: DoubleSide,
      forceSinglePass: true,
      roughness: 0.6,
      // The offset keeps edges in front of the faces that they lie on.
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 1,
    });
  materials.set(opacity, material);
  return material;
}

/** One geometry, drawn by instancing in all its places. */
export abstract class Batch extends Group {
  readonly placements: Placement[];
  readonly #box: Box3;

  constructor(geometry: BufferGeometry, placements: Placement[]) {
    super();
    this.placements = placements;
    if (!geometry.boundingBox) geometry.computeBoundingBox();
    this.#box = geometry.boundingBox as Box3;
    this.matrixAutoUpdate = false;
  }

  abstract restyle(lookOf: (node: number) => Look): void;

  /** Frees what it has on the graphics card. */
  abstract free(): void;

  /** Widens `box` to hold the placements of these nodes. */
  extend(box: Box3, isWanted: (node: number) => boolean): void {
    const placed = new Box3();
    for (const { node, matrix } of this.placements)
      if (isWanted(node)) box.union(placed.copy(this.#box).applyMatrix4(matrix));
  }
}

/** Triangles of one colour. */
export class Surfaces extends Batch {
  readonly #colour: Color;
  readonly #solid: InstancedMesh;
  readonly #ghost: InstancedMesh;

  constructor(geometry: BufferGeometry, { color, opacity }: MeshStandardMaterial, placements: Placement[]) {
    super(geometry, placements);
    this.#colour = color;
    this.#solid = new InstancedMesh(geometry, materialWith(opacity), placements.length);
    this.#ghost = new InstancedMesh(geometry, materialWith(GHOST_OPACITY), placements.length);
    this.add(this.#solid, this.#ghost);
  }

  /** Afterwards each mesh has in `userData.nodes` the node of each of its instances. */
  restyle(lookOf: (node: number) => Look): void {
    for (const mesh of [this.#solid, this.#ghost]) {
      const nodes: number[] = [];
      for (const { node, matrix } of this.placements) {
        const look = lookOf(node);
        if (look === 'hidden' || (look.isGhost === true) !== (mesh === this.#ghost)) continue;
        mesh.setMatrixAt(nodes.length, matrix);
        mesh.setColorAt(nodes.length, look.colour ?? this.#colour);
        nodes.push(node);
      }
      Object.assign(mesh, {
        count: nodes.length,
        visible: nodes.length > 0,
        boundingSphere: null,
        userData: { nodes },
      });
      for (const attribute of [mesh.instanceMatrix, mesh.instanceColor])
        if (attribute) attribute.needsUpdate = true;
    }
  }

  free(): void {
    for (const each of [this.#solid, this.#ghost, this.#solid.geometry]) each.dispose();
  }
}
