import {
  type BufferGeometry,
  Color,
  EqualStencilFunc,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  LineSegments,
  Points,
  ShaderMaterial,
} from 'three';
import { Batch, type Placement } from './batch.ts';
import { NO_MARK, withMark } from './stencil.ts';

export interface StrokeKind {
  mode: 'lines' | 'points';
  /** Without a colour they are the edges of surfaces, which are dark however those are coloured. */
  colour?: Color | undefined;
  /** Edges are drawn only where the body with this mark is seen. */
  mark?: number;
}

const BLACK = new Color('black');
const [EDGE_OPACITY, GHOST_OPACITY] = [0.7, 0.25];

const MATERIAL = new ShaderMaterial({
  clipping: true,
  transparent: true,
  vertexShader: `
    #include <clipping_planes_pars_vertex>
    attribute mat4 placement;
    attribute vec4 tint;
    varying vec4 ink;
    void main() {
      ink = tint;
      vec4 mvPosition = modelViewMatrix * placement * vec4(position, 1.0);
      // A stroke is drawn a pixel or two nearer than it is, to stay in front of the faces that it lies on.
      gl_Position = projectionMatrix * (mvPosition + vec4(0.0, 0.0, 0.004 / projectionMatrix[1][1], 0.0));
      gl_PointSize = 5.0;
      #include <clipping_planes_vertex>
    }`,
  fragmentShader: `
    #include <clipping_planes_pars_fragment>
    varying vec4 ink;
    void main() {
      vec4 diffuseColor = ink;
      #include <clipping_planes_fragment>
      gl_FragColor = diffuseColor;
      #include <colorspace_fragment>
    }`,
});

const ON_OWN_BODY = Object.assign(MATERIAL.clone(), { stencilWrite: true, stencilFunc: EqualStencilFunc });

/** Line segments or points, which three.js cannot draw by instancing itself. */
export class Strokes extends Batch {
  readonly #colour: Color | undefined;
  readonly #geometry = new InstancedBufferGeometry();
  readonly #matrices: InstancedBufferAttribute;
  readonly #tints: InstancedBufferAttribute;

  constructor(
    geometry: BufferGeometry,
    { mode, colour, mark = NO_MARK }: StrokeKind,
    placements: Placement[],
  ) {
    super(geometry, placements);
    this.#colour = colour;
    this.#matrices = new InstancedBufferAttribute(new Float32Array(placements.length * 16), 16);
    this.#tints = new InstancedBufferAttribute(new Float32Array(placements.length * 4), 4);
    this.#geometry.setIndex(geometry.index).setAttribute('position', geometry.getAttribute('position'));
    this.#geometry.setAttribute('placement', this.#matrices).setAttribute('tint', this.#tints);
    const material = mark === NO_MARK ? MATERIAL : ON_OWN_BODY;
    const drawn =
      mode === 'lines' ? new LineSegments(this.#geometry, material) : new Points(this.#geometry, material);
    this.add(Object.assign(withMark(drawn, mark), { frustumCulled: false }));
  }

  protected fill(): void {
    let count = 0;
    for (const { matrix, look } of this.shown) {
      if (look.isGhost && !this.#colour) continue;
      const { r, g, b } = this.#colour ? (look.colour ?? this.#colour) : BLACK;
      this.instanceMatrix(matrix).toArray(this.#matrices.array, count * 16);
      this.#tints.setXYZW(count++, r, g, b, this.#colour ? (look.isGhost ? GHOST_OPACITY : 1) : EDGE_OPACITY);
    }
    this.#geometry.instanceCount = count;
    this.visible = count > 0;
    for (const attribute of [this.#matrices, this.#tints]) attribute.needsUpdate = true;
  }

  free(): void {
    this.#geometry.dispose();
  }
}
