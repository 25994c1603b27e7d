import {
  BufferGeometry,
  type Color,
  DoubleSide,
  GreaterDepth,
  Group,
  Mesh,
  MeshBasicMaterial,
  type Vector3,
} from 'three';

/** These settings of a material keep its triangles in front of a face that they lie on. */
export const IN_FRONT = { polygonOffset: true, polygonOffsetFactor: -1, polygonOffsetUnits: -4 };

const materials = new Map<Color, MeshBasicMaterial[]>();

/** One material is for where the triangles are seen, and a fainter one for where they are covered. */
function materialsOf(color: Color): MeshBasicMaterial[] {
  const common = {
    ...IN_FRONT,
    color,
    side: DoubleSide,
    forceSinglePass: true,
    transparent: true,
    depthWrite: false,
  };
  const pair = materials.get(color) ?? [
    new MeshBasicMaterial({ ...common, opacity: 0.8 }),
    new MeshBasicMaterial({ ...common, opacity: 0.25, depthFunc: GreaterDepth }),
  ];
  materials.set(color, pair);
  return pair;
}

/** Triangles that light up faces of the model. */
export class Highlight extends Group {
  readonly #geometry: BufferGeometry;

  constructor(corners: Vector3[], colour: Color) {
    super();
    if (corners[0]) this.position.copy(corners[0]);
    this.#geometry = new BufferGeometry().setFromPoints(
      corners.map((each) => each.clone().sub(this.position)),
    );
    this.add(...materialsOf(colour).map((material) => new Mesh(this.#geometry, material)));
  }

  free(): void {
    this.#geometry.dispose();
  }
}
