import {
  Box3,
  DirectionalLight,
  Frustum,
  HemisphereLight,
  type Object3D,
  type Plane,
  Scene,
  Sphere,
  WebGLRenderer,
} from 'three';
import type { Batch, Look } from './batch.ts';
import { type Bearing, Orbit } from './orbit.ts';
import type { Viewpoint } from './view-state.ts';

/** Something that is shown besides the parts, in their coordinates. */
export interface Overlay extends Object3D {
  /** With boxes around its pieces, it is fitted into the picture along with the parts. */
  boxes?: Box3[];
  /** Frees what it has on the graphics card. */
  free?(): void;
}

/** `parts` comes before a frame in which the parts or their looks are new, `draw` after each, and `rest` when the camera has stopped. */
type StageEvent = 'parts' | 'draw' | 'rest';

const REST_MS = 300;
const NARROW_PIXELS = 700;
/** What is out of view counts this much of its size. */
const UNSEEN_SHARE = 1e-3;

/** The canvas, the camera and the batches. It draws only when something has changed. */
export class Stage {
  readonly canvas: HTMLCanvasElement;
  readonly orbit: Orbit;
  readonly batches = new Set<Batch>();
  readonly #overlays = new Set<Overlay>();
  /**
   * In a small picture one pixel spans more than a roof's thickness, and multisampled depths are too rough for that.
   * Drawing at twice the size keeps what lies under a surface from speckling through, and costs little there.
   */
  readonly #isSupersampled = innerWidth < NARROW_PIXELS;
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #sky = new HemisphereLight('white', 'gray', 1.5);
  readonly #resizes = new ResizeObserver(() => this.#resize());
  readonly #events = new EventTarget();
  /** It holds all that has been shown, and never shrinks. */
  readonly #extent = new Box3();
  #lookOf = (_node: number): Look => ({});
  #follows = true;
  #frame = 0;
  #isFitted = true;
  #hasNewParts = false;
  #rest: number | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    this.#renderer = new WebGLRenderer({
      canvas,
      antialias: !this.#isSupersampled,
      alpha: true,
      stencil: true,
    });
    this.orbit = new Orbit(canvas, (isByHand) => {
      this.#follows &&= !isByHand;
      clearTimeout(this.#rest);
      this.#rest = window.setTimeout(() => this.#tell('rest'), REST_MS);
      this.redraw();
    });
    const lamp = new DirectionalLight('white', 1.7);
    lamp.position.set(0.5, 0.9, 1);
    this.#scene.add(this.orbit.camera.add(lamp, lamp.target), this.#sky);
    this.#resizes.observe(canvas);
  }

  /** Until the camera is moved or placed, it follows the model as that fills in. */
  get follows(): boolean {
    return this.#follows;
  }

  /** What lies on the negative side of this plane is cut away. */
  get plane(): Plane | undefined {
    return this.#renderer.clippingPlanes[0];
  }

  set plane(plane: Plane | undefined) {
    this.#renderer.clippingPlanes = plane ? [plane] : [];
    this.redraw();
  }

  /** Gives the function that ends the listening. */
  listen(event: StageEvent, listener: () => void): () => void {
    this.#events.addEventListener(event, listener);
    return () => this.#events.removeEventListener(event, listener);
  }

  add(batches: Batch[]): void {
    for (const batch of batches) {
      batch.restyle(this.#lookOf);
      this.#extent.union(batch.box);
      this.#scene.add(batch);
      this.batches.add(batch);
    }
    this.#changeParts();
  }

  remove(batches: Batch[]): void {
    for (const batch of batches) {
      this.batches.delete(batch);
      batch.removeFromParent().free();
    }
    this.#changeParts();
  }

  /** Gives the function that takes it away again. */
  show(overlay: Overlay): () => void {
    this.#overlays.add(overlay);
    this.#scene.add(overlay);
    for (const box of overlay.boxes ?? []) {
      this.#extent.union(box);
      this.#isFitted = false;
    }
    this.redraw();
    return () => {
      this.#overlays.delete(overlay);
      overlay.removeFromParent().free?.();
      this.redraw();
    };
  }

  restyle(lookOf: (node: number) => Look): void {
    this.#lookOf = lookOf;
    for (const batch of this.batches) {
      batch.restyle(lookOf);
      this.#extent.union(batch.box);
    }
    this.#hasNewParts = true;
    this.redraw();
  }

  /** Fits the camera to what has been added, unless it has been moved or placed. */
  follow(): void {
    if (this.#follows && !this.#isFitted) this.orbit.fit(this.#allBoxes());
    this.#isFitted = true;
  }

  /** Has the next frame fit the camera, if that still follows the model. */
  refit(): void {
    this.#isFitted = false;
    this.redraw();
  }

  /** Lets the camera follow the model again, from this side. */
  reset(bearing: Bearing): void {
    this.#follows = true;
    this.orbit.fit(this.#allBoxes(), bearing);
  }

  /** Fills the picture with a box, or with all that shows. */
  fit(bearing?: Bearing, box?: Box3): void {
    this.#follows = false;
    this.orbit.fit(box ? [box] : this.#allBoxes(), bearing);
  }

  lookFrom(viewpoint: Viewpoint): void {
    this.#follows = false;
    this.orbit.viewpoint = viewpoint;
  }

  /** Gives a function by which balls in the model's coordinates can be ranked as they appear now. */
  sizesOnScreen(): (ball: Sphere) => number {
    this.#enclose();
    const { projectionMatrix, matrixWorldInverse } = this.orbit.camera;
    const seen = new Frustum().setFromProjectionMatrix(projectionMatrix.clone().multiply(matrixWorldInverse));
    return (ball) => ball.radius * (seen.intersectsSphere(ball) ? 1 : UNSEEN_SHARE);
  }

  /** The box around those of these nodes that show, where they show. */
  boxOf(isWanted: (node: number) => boolean): Box3 {
    const box = new Box3();
    for (const batch of this.batches)
      for (const { node, matrix } of batch.shown) if (isWanted(node)) box.union(batch.boxAt(matrix));
    return box;
  }

  redraw(): void {
    this.#frame ||= requestAnimationFrame(() => {
      if (this.#hasNewParts) this.#tell('parts');
      this.#hasNewParts = false;
      this.follow();
      this.#frame = 0;
      this.#enclose();
      this.#sky.position.copy(this.orbit.camera.up);
      this.#renderer.render(this.#scene, this.orbit.camera);
      this.#tell('draw');
    });
  }

  dispose(): void {
    cancelAnimationFrame(this.#frame);
    // While a frame seems to be awaited, none is asked for.
    this.#frame = -1;
    clearTimeout(this.#rest);
    this.#resizes.disconnect();
    this.orbit.dispose();
    this.#renderer.dispose();
    // Frees all that is on the graphics card. A browser allows a page only a few contexts.
    this.#renderer.forceContextLoss();
  }

  #allBoxes(): Box3[] {
    return [
      ...[...this.batches].map(({ box }) => box),
      ...[...this.#overlays].flatMap(({ boxes = [] }) => boxes),
    ];
  }

  #enclose(): void {
    this.orbit.enclose(this.#extent.getBoundingSphere(new Sphere()));
  }

  #changeParts(): void {
    this.#hasNewParts = true;
    this.refit();
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0 || clientHeight === 0) return;
    const ratio = this.#isSupersampled ? 2 : Math.min(devicePixelRatio, 2);
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, ratio);
    this.orbit.resize(clientWidth / clientHeight);
    this.refit();
  }

  #tell(event: StageEvent): void {
    this.#events.dispatchEvent(new Event(event));
  }
}
