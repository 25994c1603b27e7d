/**
 * Closes the solids that a section cuts. A pixel looks into a solid if an odd count of its remaining faces lies behind
 * that pixel. So each face flips the stencil, and a hatched rectangle is then drawn where the stencil is set.
 */
import {
  AlwaysDepth,
  Box3,
  BufferGeometry,
  type Color,
  DoubleSide,
  Float32BufferAttribute,
  Group,
  InstancedMesh,
  InvertStencilOp,
  Mesh,
  MeshBasicMaterial,
  NotEqualStencilFunc,
  type Plane,
  ShaderMaterial,
  Vector3,
  ZeroStencilOp,
} from 'three';
import { type Batch, Surfaces } from './batch.ts';
import { CAP_BIT } from './stencil.ts';
import { isClosed } from './topology.ts';

const FLIPPING = new MeshBasicMaterial({
  side: DoubleSide,
  colorWrite: false,
  depthTest: false,
  stencilWrite: true,
  stencilWriteMask: CAP_BIT,
  stencilZPass: InvertStencilOp,
});

/** A cap is seen only from the side that is cut away, where nothing can be in front of it. It clears the stencil again. */
const HATCHED = new ShaderMaterial({
  depthFunc: AlwaysDepth,
  stencilWrite: true,
  stencilFunc: NotEqualStencilFunc,
  stencilFuncMask: CAP_BIT,
  stencilZPass: ZeroStencilOp,
  vertexShader: `
    attribute vec4 hatch;
    varying vec4 style;
    void main() {
      style = hatch;
      gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    }`,
  fragmentShader: `
    varying vec4 style;
    void main() {
      float across = mod(gl_FragCoord.x + sign(style.a) * gl_FragCoord.y, 10.0);
      gl_FragColor = vec4(style.rgb * (across < 1.5 ? 0.2 : 0.6), 1.0);
      #include <colorspace_fragment>
    }`,
});

export class Caps extends Group {
  /** The plane has to be square to an axis. */
  constructor(batches: Iterable<Batch>, plane: Plane) {
    super();
    let count = 0;
    for (const batch of batches) {
      if (!(batch instanceof Surfaces) || batch.triangles !== batch.body.surfaces[0]) continue;
      const own = new Box3();
      for (const { boundingBox } of batch.body.surfaces) if (boundingBox) own.union(boundingBox);
      const cut = batch.shown
        .map((placement) => ({ ...placement, box: own.clone().applyMatrix4(placement.matrix) }))
        .filter(({ look, box }) => !look.isGhost && box.intersectsPlane(plane));
      if (cut.length === 0 || !isClosed(batch.body.surfaces)) continue;
      for (const [colour, alike] of Map.groupBy(cut, ({ look }) => look.colour ?? batch.colour)) {
        const renderOrder = 2 * ++count;
        for (const geometry of batch.body.surfaces) {
          const faces = Object.assign(new InstancedMesh(geometry, FLIPPING, alike.length), { renderOrder });
          for (const [at, { matrix }] of alike.entries()) faces.setMatrixAt(at, batch.instanceMatrix(matrix));
          faces.position.copy(batch.position);
          this.add(faces);
        }
        const box = alike.reduce((all, each) => all.union(each.box), new Box3());
        // Neighbours are easier to tell apart if their hatching leans different ways.
        const cap = rectangle(box, plane, colour, count % 2 ? 1 : -1);
        this.add(Object.assign(cap, { renderOrder: renderOrder + 1 }));
      }
    }
  }

  /** The faces' geometries belong to the batches. */
  free(): void {
    for (const child of this.children)
      (child instanceof InstancedMesh ? child : (child as Mesh).geometry).dispose();
  }
}

/** It covers the box where the plane cuts that, and faces the side that is cut away. */
function rectangle(box: Box3, plane: Plane, { r, g, b }: Color, lean: number): Mesh {
  const { normal } = plane;
  const half = box.getSize(new Vector3()).multiplyScalar(0.51);
  const first = new Vector3(normal.y, normal.z, normal.x);
  const second = first.clone().cross(normal).multiply(half);
  first.multiply(half);
  const corners = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([u = 0, v = 0]) => first.clone().multiplyScalar(u).addScaledVector(second, v));
  const geometry = new BufferGeometry().setFromPoints(corners).setIndex([0, 1, 2, 0, 2, 3]);
  const hatch = corners.flatMap(() => [r, g, b, lean]);
  const mesh = new Mesh(geometry.setAttribute('hatch', new Float32BufferAttribute(hatch, 4)), HATCHED);
  plane.projectPoint(box.getCenter(new Vector3()), mesh.position);
  return mesh;
}
