import {
  Box3,
  type BufferGeometry,
  type Color,
  DoubleSide,
  EdgesGeometry,
  Group,
  InstancedBufferGeometry,
  InstancedMesh,
  LineSegments,
  type Matrix4,
  MeshStandardMaterial,
  ShaderMaterial,
} from 'three';

export interface Placement {
  node: number;
  matrix: Matrix4;
}

/** How a node is drawn. Without a colour it has its own. */
export type Look = { colour?: Color | undefined; isGhost?: boolean | undefined } | 'hidden';

const CREASE_DEGREES = 30;
/** Larger meshes are drawn without edges, because finding them would hold up the page. */
const MOST_EDGED_TRIANGLES = 50_000;
const GHOST_OPACITY = 0.14;

const LINES = new ShaderMaterial({
  clipping: true,
  transparent: true,
  vertexShader: `
    #include <clipping_planes_pars_vertex>
    attribute mat4 placement;
    void main() {
      vec4 mvPosition = modelViewMatrix * placement * vec4(position, 1.0);
      gl_Position = projectionMatrix * mvPosition;
      #include <clipping_planes_vertex>
    }`,
  fragmentShader: `
    #include <clipping_planes_pars_fragment>
    void main() {
      vec4 diffuseColor = vec4(0.0, 0.0, 0.0, 0.5);
      #include <clipping_planes_fragment>
      gl_FragColor = diffuseColor;
    }`,
});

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

/** One geometry of one colour, drawn by instancing in all its places. */
export class Batch extends Group {
  readonly placements: Placement[];
  readonly #colour: Color;
  readonly #solid: InstancedMesh;
  readonly #ghost: InstancedMesh;
  readonly #edges = new InstancedBufferGeometry();

  constructor(geometry: BufferGeometry, { color, opacity }: MeshStandardMaterial, placements: Placement[]) {
    super();
    this.placements = placements;
    this.#colour = color;
    this.#solid = new InstancedMesh(geometry, materialWith(opacity), placements.length);
    this.#ghost = new InstancedMesh(geometry, materialWith(GHOST_OPACITY), placements.length);
    this.add(this.#solid, this.#ghost);
    if ((geometry.index?.count ?? 0) <= MOST_EDGED_TRIANGLES * 3) {
      this.#edges.setAttribute(
        'position',
        new EdgesGeometry(geometry, CREASE_DEGREES).getAttribute('position'),
      );
      this.#edges.setAttribute('placement', this.#solid.instanceMatrix);
      this.add(
        Object.assign(new LineSegments(this.#edges, LINES), { frustumCulled: false, raycast: () => {} }),
      );
    }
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
    this.#edges.instanceCount = this.#solid.count;
  }

  /** Widens `box` to hold the placements of these nodes. */
  extend(box: Box3, isWanted: (node: number) => boolean): void {
    const own = this.#solid.geometry.boundingBox as Box3;
    const placed = new Box3();
    for (const { node, matrix } of this.placements)
      if (isWanted(node)) box.union(placed.copy(own).applyMatrix4(matrix));
  }
}
