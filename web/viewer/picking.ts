/** Finds the triangle under the pointer. It is loaded after the first picture. */
import { type BufferGeometry, DoubleSide, type Matrix4, Sphere, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { Surfaces } from './batch.ts';
import type { Stage } from './stage.ts';
import { faceOf } from './topology.ts';

export interface Hit {
  node: number;
  point: Vector3;
  /** How far the point is along the ray. */
  depth: number;
  surfaces: Surfaces;
  matrix: Matrix4;
  /** There is none if the point is on the cap of a section. */
  triangle: number | undefined;
  /** Its number in the mesh, if the mesh has faces. */
  face: number | undefined;
  isGhost: boolean;
}

const trees = new WeakMap<BufferGeometry, MeshBVH>();

/** A tree is built when a ray first comes near. It leaves the triangles in their order, which tells their faces. */
function treeOf(geometry: BufferGeometry): MeshBVH {
  const tree = trees.get(geometry) ?? new MeshBVH(geometry, { indirect: true, setBoundingBox: false });
  trees.set(geometry, tree);
  return tree;
}

/** What is seen at a place on the canvas. A translucent ghost counts only if nothing solid is behind it. */
export function hitAt({ orbit, batches, plane }: Stage, x: number, y: number): Hit | undefined {
  const [ray, ball, hits] = [orbit.rayAt(x, y), new Sphere(), [] as Hit[]];
  const onCut =
    plane && plane.normal.dot(ray.direction) > 0 ? ray.intersectPlane(plane, new Vector3()) : null;
  for (const surfaces of batches) {
    if (!(surfaces instanceof Surfaces) || !ray.intersectsBox(surfaces.box)) continue;
    const { triangles } = surfaces;
    const own = triangles.boundingBox?.getBoundingSphere(new Sphere()) as Sphere;
    for (const { node, matrix, look } of surfaces.shown) {
      if (!ray.intersectsSphere(ball.copy(own).applyMatrix4(matrix))) continue;
      const local = ray.clone().applyMatrix4(matrix.clone().invert());
      for (const { point, face, faceIndex } of treeOf(triangles).raycast(local, DoubleSide)) {
        point.applyMatrix4(matrix);
        if (plane && plane.distanceToPoint(point) < 0) continue;
        // A ray that first meets a solid from within has gone through its cap.
        const cap = face && face.normal.dot(local.direction) > 0 ? onCut : null;
        const triangle = cap ? undefined : (faceIndex as number);
        hits.push({
          node,
          point: cap ?? point,
          depth: point.distanceTo(ray.origin),
          surfaces,
          matrix,
          triangle,
          face: triangle === undefined ? undefined : faceOf(triangles, triangle),
          isGhost: look.isGhost === true,
        });
      }
    }
  }
  return hits.sort((a, b) => Number(a.isGhost) - Number(b.isGhost) || a.depth - b.depth)[0];
}
