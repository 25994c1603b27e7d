import { Box3, OrthographicCamera, Ray, type Sphere, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Viewpoint } from './view-state.ts';

/** The direction of the camera in each view, with Z up. The top view is slightly tilted, or it would have no up. */
export const VIEWS = { Corner: [1, -1.3, 0.9], Top: [0, -1e-5, 1], Front: [0, -1, 0], Side: [1, 0, 0] };

/** The way that the camera looks, without its place. */
export type Bearing = Pick<Viewpoint, 'direction' | 'up'>;

/** The margin above and below leaves room for the tools that float over the picture. */
const [MARGIN, SIDE_MARGIN] = [1.3, 1.1];
/** An orthographic camera sees the same from any distance, and also what is behind it. */
const DISTANCE = 1000;
const LEAST_HEIGHT = 1e-3;

export function bearingOf(view: keyof typeof VIEWS, isYUp = false): Bearing {
  const [x = 0, y = 0, z = 0] = VIEWS[view];
  return isYUp ? { direction: [x, z, -y], up: [0, 1, 0] } : { direction: [x, y, z], up: [0, 0, 1] };
}

/** The camera, and the gestures that move it. Points are in the model's coordinates, and places on the canvas in pixels. */
export class Orbit {
  readonly camera = new OrthographicCamera();
  readonly #canvas: HTMLCanvasElement;
  readonly #onMove: (isByHand: boolean) => void;
  #controls: OrbitControls;
  #isPlacing = false;

  constructor(canvas: HTMLCanvasElement, onMove: (isByHand: boolean) => void) {
    this.#canvas = canvas;
    this.#onMove = onMove;
    const { direction, up } = bearingOf('Corner');
    this.camera.up.fromArray(up);
    this.camera.position.fromArray(direction).setLength(DISTANCE);
    this.#controls = this.#connect();
  }

  get viewpoint(): Viewpoint {
    const [{ position, up, zoom }, { target }] = [this.camera, this.#controls];
    return {
      target: target.toArray(),
      direction: position.clone().sub(target).normalize().toArray(),
      up: up.toArray(),
      height: 2 / zoom,
    };
  }

  set viewpoint({ target, direction, up, height }: Viewpoint) {
    const { camera } = this;
    const upward = new Vector3().fromArray(up).normalize();
    // The controls turn about the up that the camera had when they were made.
    if (!upward.equals(camera.up)) {
      this.#controls.dispose();
      camera.up.copy(upward);
      this.#controls = this.#connect();
    }
    camera.position.fromArray(direction).setLength(DISTANCE).add(this.#controls.target.fromArray(target));
    camera.zoom = 2 / Math.max(height, LEAST_HEIGHT);
    camera.updateProjectionMatrix();
    this.#isPlacing = true;
    this.#controls.update();
    this.#isPlacing = false;
    camera.updateMatrixWorld();
    this.#onMove(false);
  }

  /** The millimetres that one pixel shows. */
  get pixel(): number {
    return 2 / this.camera.zoom / this.#canvas.clientHeight;
  }

  fit(boxes: Box3[], bearing?: Bearing): void {
    this.viewpoint = { ...this.viewpoint, ...bearing };
    const [{ matrixWorld, matrixWorldInverse, right }, seen, turned] = [this.camera, new Box3(), new Box3()];
    for (const box of boxes) seen.union(turned.copy(box).applyMatrix4(matrixWorldInverse));
    if (seen.isEmpty()) return;
    const { x, y } = seen.getSize(new Vector3());
    const target = seen.getCenter(new Vector3()).applyMatrix4(matrixWorld).toArray();
    this.viewpoint = { ...this.viewpoint, target, height: Math.max((x / right) * SIDE_MARGIN, y * MARGIN) };
  }

  /** Spends the whole depth buffer on this ball. */
  enclose({ center, radius }: Sphere): void {
    const { camera } = this;
    camera.updateMatrixWorld();
    const depth = -center.clone().applyMatrix4(camera.matrixWorldInverse).z;
    const reach = Math.max(1.5 * radius, 1);
    Object.assign(camera, { near: depth - reach, far: depth + reach }).updateProjectionMatrix();
  }

  resize(aspect: number): void {
    Object.assign(this.camera, { left: -aspect, right: aspect }).updateProjectionMatrix();
  }

  /** The ray starts in front of all that is drawn. */
  rayAt(x: number, y: number): Ray {
    const { clientWidth, clientHeight } = this.#canvas;
    const origin = new Vector3((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight, -1);
    return new Ray(origin.unproject(this.camera), this.camera.getWorldDirection(new Vector3()));
  }

  project(point: Vector3): [x: number, y: number] {
    const { clientWidth, clientHeight } = this.#canvas;
    const { x, y } = point.clone().project(this.camera);
    return [((x + 1) / 2) * clientWidth, ((1 - y) / 2) * clientHeight];
  }

  dispose(): void {
    this.#controls.dispose();
  }

  #connect(): OrbitControls {
    const controls = new OrbitControls(this.camera, this.#canvas);
    controls.zoomToCursor = true;
    controls.listenToKeyEvents(this.#canvas);
    controls.addEventListener('change', () => this.#isPlacing || this.#onMove(true));
    return controls;
  }
}
