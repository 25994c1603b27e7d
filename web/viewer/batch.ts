import {
  Box3,
  type BufferGeometry,
  type Color,
  DoubleSide,
  GreaterDepth,
  Group,
  InstancedMesh,
  type Material,
  Matrix4,
  MeshBasicMaterial,
  MeshStandardMaterial,
  NotEqualStencilFunc,
  ReplaceStencilOp,
  Vector3,
} from 'three';
import { withMark } from './stencil.ts';

export interface Placement {
  node: number;
  matrix: Matrix4;
}

interface Appearance {
  /** Without a colour a node has its own. */
  colour?: Color | undefined;
  isGhost?: boolean | undefined;
  /** Without this a ghost is faint, and any other node has its own. */
  opacity?: number | undefined;
  /** It shows faintly through whatever is in front of it. */
  showsThrough?: boolean | undefined;
  /** How far from its place it is drawn. */
  shift?: Vector3 | undefined;
}

/** How a node is drawn. */
export type Look = Appearance | 'hidden';

/** Its matrix includes the shift. */
export type ShownPlacement = Placement & { look: Appearance };

/** The geometries that make up one shape, in the same coordinates. There is a surface for each colour. */
export interface Body {
  surfaces: BufferGeometry[];
  edges: BufferGeometry[];
  /** What it writes into the stencil. */
  mark: number;
}

const GHOST_OPACITY = 0.14;
const SHOWING_THROUGH = new MeshBasicMaterial({
  opacity: 0.25,
  transparent: true,
  depthWrite: false,
  depthFunc: GreaterDepth,
  // A body does not show through itself.
  stencilWrite: true,
  stencilFunc: NotEqualStencilFunc,
});

/** A large model is restyled at every click, which must not make objects for each of its placements. */
const scratch = { box: new Box3(), matrix: new Matrix4(), point: new Vector3() };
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
      stencilWrite: opacity === 1,
      stencilZPass: ReplaceStencilOp,
      // A face's depth may be off by its slope over a pixel. This keeps a steep one from piercing what covers it.
      polygonOffset: true,
      polygonOffsetFactor: 1,
    });
  materials.set(opacity, material);
  return material;
}

/** One geometry, drawn by instancing in all its places. */
export abstract class Batch extends Group {
  readonly placements: Placement[];
  /** The placements that are not hidden, and the box around them. */
  shown: ShownPlacement[] = [];
  readonly box = new Box3();
  readonly #own: Box3;

  constructor(geometry: BufferGeometry, placements: Placement[]) {
    super();
    this.placements = placements;
    if (!geometry.boundingBox) geometry.computeBoundingBox();
    this.#own = geometry.boundingBox as Box3;
    // Instances are placed from here, because their 32-bit floats cannot hold map coordinates in millimetres.
    if (placements[0]) this.position.setFromMatrixPosition(placements[0].matrix);
    this.updateMatrix();
    this.matrixAutoUpdate = false;
  }

  restyle(lookOf: (node: number) => Look): void {
    this.shown = [];
    this.box.makeEmpty();
    for (const { node, matrix: own } of this.placements) {
      const look = lookOf(node);
      if (look === 'hidden') continue;
      const matrix = look.shift ? new Matrix4().makeTranslation(look.shift).multiply(own) : own;
      this.shown.push({ node, matrix, look });
      this.box.union(this.boxAt(matrix));
    }
    this.fill();
  }

  /** The box of one placement. The next call overwrites it. */
  boxAt(matrix: Matrix4): Box3 {
    return scratch.box.copy(this.#own).applyMatrix4(matrix);
  }

  /** A placement's matrix as an instance has it, counted from the batch's position. The next call overwrites it. */
  instanceMatrix(matrix: Matrix4): Matrix4 {
    return scratch.matrix
      .copy(matrix)
      .setPosition(scratch.point.setFromMatrixPosition(matrix).sub(this.position));
  }

  /** Gives what is shown to the graphics card. */
  protected abstract fill(): void;

  /** Frees what it has on the graphics card. */
  abstract free(): void;
}

/** Triangles of one colour. */
export class Surfaces extends Batch {
  readonly triangles: BufferGeometry;
  readonly body: Body;
  readonly colour: Color;
  readonly #opacity: number;
  readonly #meshes = new Map<Material, InstancedMesh>();

  constructor(
    triangles: BufferGeometry,
    body: Body,
    material: MeshStandardMaterial,
    placements: Placement[],
  ) {
    super(triangles, placements);
    this.triangles = triangles;
    this.body = body;
    this.colour = material.color;
    this.#opacity = material.opacity;
  }

  protected fill(): void {
    for (const mesh of this.#meshes.values()) Object.assign(mesh, { count: 0, boundingSphere: null });
    for (const placement of this.shown) {
      const { isGhost, showsThrough, opacity = isGhost ? GHOST_OPACITY : this.#opacity } = placement.look;
      this.#draw(materialWith(opacity), placement);
      if (showsThrough) this.#draw(SHOWING_THROUGH, placement);
    }
    for (const mesh of this.#meshes.values()) {
      mesh.visible = mesh.count > 0;
      for (const attribute of [mesh.instanceMatrix, mesh.instanceColor])
        if (attribute) attribute.needsUpdate = true;
    }
  }

  #draw(material: Material, { matrix, look }: ShownPlacement): void {
    let mesh = this.#meshes.get(material);
    if (!mesh) {
      mesh = Object.assign(new InstancedMesh(this.triangles, material, this.placements.length), { count: 0 });
      this.#meshes.set(material, mesh);
      this.add(withMark(mesh, this.body.mark));
    }
    mesh.setMatrixAt(mesh.count, this.instanceMatrix(matrix));
    mesh.setColorAt(mesh.count++, look.colour ?? this.colour);
  }

  free(): void {
    for (const each of [...this.#meshes.values(), this.triangles]) each.dispose();
  }
}
