import {
  Box3,
  DirectionalLight,
  Frustum,
  HemisphereLight,
  type Object3D,
  OrthographicCamera,
  Plane,
  Raycaster,
  Scene,
  Sphere,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Batch, Look } from './batch.ts';

/** The direction of the camera in each view. The top view is slightly tilted, or the camera would have no up direction. */
export const VIEWS = { Corner: [1, -1.3, 0.9], Top: [0, -1e-5, 1], Front: [0, -1, 0], Side: [1, 0, 0] };

export interface Section {
  axis: number;
  /** Where the cut lies, as a share of the model's extent along the axis. What lies beyond is cut away. */
  share: number;
}

const MARGIN = 1.1;
const REST_MS = 300;
/** What is out of view counts this much of its size. */
const UNSEEN_SHARE = 1e-3;

/** The canvas, the camera and the batches. It draws only when something has changed. */
export class Stage {
  /** This is called after each frame is drawn. */
  onDraw = (): void => {};
  /** This is called when the camera has come to rest in another place. */
  onMoved = (): void => {};
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #camera = new OrthographicCamera();
  readonly #controls: OrbitControls;
  readonly #resizes = new ResizeObserver(() => this.#resize());
  readonly #batches = new Set<Batch>();
  /** This is subtracted from every position, because 32-bit floats cannot hold map coordinates in millimetres. */
  #origin: Vector3 | undefined;
  #lookOf = (_node: number): Look => ({});
  /** Until the camera is moved by hand, it follows the model as that fills in. */
  #follows = true;
  #frame = 0;
  #hasChanged = false;
  #rest: number | undefined;
  #overlay: { object: Object3D; box: Box3 } | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    const lamp = new DirectionalLight('white', 1.7);
    lamp.position.set(0.5, 0.9, 1);
    this.#camera.add(lamp, lamp.target);
    const sky = new HemisphereLight('white', 'gray', 1.5);
    sky.position.set(0, 0, 1);
    this.#scene.add(this.#camera, sky);
    this.#camera.up.set(0, 0, 1);
    this.#camera.position.fromArray(VIEWS.Corner);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.zoomToCursor = true;
    this.#controls.listenToKeyEvents(canvas);
    this.#controls.addEventListener('change', () => this.#moved());
    this.#controls.addEventListener('start', () => {
      this.#follows = false;
    });
    this.#resizes.observe(canvas);
  }

  add(batches: Batch[]): void {
    for (const batch of batches) {
      for (const { matrix } of batch.placements) {
        const position = new Vector3().setFromMatrixPosition(matrix);
        this.#origin ??= position.clone();
        matrix.setPosition(position.sub(this.#origin));
      }
      batch.restyle(this.#lookOf);
      this.#scene.add(batch);
      this.#batches.add(batch);
    }
    this.#hasChanged = true;
    this.redraw();
  }

  remove(batches: Batch[]): void {
    for (const batch of batches) {
      this.#batches.delete(batch);
      batch.removeFromParent().free();
    }
    this.#hasChanged = true;
    this.redraw();
  }

  /** Fits the camera to what has been added, unless it has been moved by hand. */
  follow(): void {
    if (this.#follows && this.#hasChanged) this.fit();
  }

  /** Gives a function by which balls in the model's coordinates can be ranked as they appear now. */
  sizesOnScreen(): (ball: Sphere) => number {
    const { projectionMatrix, matrixWorldInverse } = this.#camera;
    const seen = new Frustum().setFromProjectionMatrix(projectionMatrix.clone().multiply(matrixWorldInverse));
    const [shifted, shift] = [new Sphere(), this.#origin?.clone().negate() ?? new Vector3()];
    return (ball) =>
      ball.radius * (seen.intersectsSphere(shifted.copy(ball).translate(shift)) ? 1 : UNSEEN_SHARE);
  }

  /** Shows one object besides the parts, in their coordinates. */
  overlay(object: Object3D, box: Box3): void {
    this.#origin ??= new Vector3();
    object.position.copy(this.#origin).negate();
    this.#overlay?.object.removeFromParent();
    this.#overlay = { object, box: box.clone().translate(object.position) };
    this.#scene.add(object);
    this.fit();
  }

  restyle(lookOf: (node: number) => Look): void {
    this.#lookOf = lookOf;
    for (const batch of this.#batches) batch.restyle(lookOf);
    this.redraw();
  }

  /** Fills the picture with these nodes, or with all that shows, seen from `direction` or as before. */
  fit(
    isWanted = (node: number): boolean => this.#lookOf(node) !== 'hidden',
    direction?: number[],
    up = [0, 0, 1],
  ): void {
    this.#hasChanged = false;
    const [camera, { target }, box] = [this.#camera, this.#controls, this.boxOf(isWanted)];
    if (box.isEmpty()) return;
    const towards = direction ? new Vector3().fromArray(direction) : camera.position.clone().sub(target);
    if (direction) camera.up.fromArray(up);
    const reach = 4 * this.boxOf(() => true).getBoundingSphere(new Sphere()).radius || 1;
    camera.position.copy(box.getCenter(target)).add(towards.setLength(reach));
    // An orthographic camera can see behind itself, so parts that arrive later are not cut off.
    Object.assign(camera, { near: -2 * reach, far: 4 * reach });
    camera.lookAt(target);
    camera.updateMatrixWorld();
    const seen = box.applyMatrix4(camera.matrixWorldInverse).getSize(new Vector3());
    camera.zoom = Math.min(camera.right / seen.x, camera.top / seen.y, 1e6) * (2 / MARGIN);
    camera.updateProjectionMatrix();
    this.#controls.update();
    this.#moved();
  }

  zoom(factor: number): void {
    this.#follows = false;
    this.#camera.zoom *= factor;
    this.#camera.updateProjectionMatrix();
    this.#moved();
  }

  cut(section: Section | undefined): void {
    this.#renderer.clippingPlanes = [];
    if (section) {
      const { min, max } = this.boxOf(() => true).expandByScalar(0.01);
      const normal = new Vector3().setComponent(section.axis, -1);
      this.#renderer.clippingPlanes = [
        new Plane(normal, min.lerp(max, section.share).getComponent(section.axis)),
      ];
    }
    this.redraw();
  }

  /** The node at a point of the canvas, in pixels. */
  pick(x: number, y: number): number | undefined {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.#camera);
    const hit = caster
      .intersectObjects([...this.#batches])
      .find(({ point }) => this.#renderer.clippingPlanes.every((plane) => plane.distanceToPoint(point) >= 0));
    return hit?.object.userData.nodes[hit.instanceId as number];
  }

  /** Where a point shows, in pixels. */
  project(point: Vector3): [x: number, y: number] {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    const { x, y } = point.clone().project(this.#camera);
    return [((x + 1) / 2) * clientWidth, ((1 - y) / 2) * clientHeight];
  }

  boxOf(isWanted: (node: number) => boolean): Box3 {
    const box = this.#overlay?.box.clone() ?? new Box3();
    for (const batch of this.#batches) batch.extend(box, isWanted);
    return box;
  }

  dispose(): void {
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#rest);
    this.#resizes.disconnect();
    this.#controls.dispose();
    this.#renderer.dispose();
    // Frees all that is on the graphics card. A browser allows a page only a few contexts.
    this.#renderer.forceContextLoss();
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.#renderer.domElement;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
    Object.assign(this.#camera, { left: -clientWidth / clientHeight, right: clientWidth / clientHeight });
    this.#camera.updateProjectionMatrix();
    if (this.#follows) this.fit();
    this.redraw();
  }

  #moved(): void {
    clearTimeout(this.#rest);
    this.#rest = window.setTimeout(() => this.onMoved(), REST_MS);
    this.redraw();
  }

  redraw(): void {
    this.#frame ||= requestAnimationFrame(() => {
      this.follow();
      this.#frame = 0;
      this.#renderer.render(this.#scene, this.#camera);
      this.onDraw();
    });
  }
}
