/** Finds the corner, the edge or the face that the pointer means. */
import { type Box3, Vector3 } from 'three';
import { type Hit, hitAt } from '../picking.ts';
import type { Stage } from '../stage.ts';
import { cornersOfFaces, cornersOfPatch, edgesIn } from '../topology.ts';
import { edgeFeature, type Feature, faceFeature, pointFeature, statedCylinder } from './features.ts';

const [CORNER_PIXELS, EDGE_PIXELS] = [8, 6];
/** An edge is taken as seen if no face is more than this many pixels in front of it. */
const COVER_PIXELS = 2;
const MOST_TRIED = 12;
/** A 32-bit float may be off by this share of its value, with a margin. */
const ROUNDING = 2e-7;
/** The pointer may be just beside the part whose outline it means. */
const NEARBY = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;

interface Candidate {
  hit: Hit;
  at: Vector3;
  pixels: number;
  /** A corner has none. */
  edge?: Vector3[];
}

/** With `pointsOnly`, a place on an edge or a face is taken for itself. */
export function featureAt(stage: Stage, x: number, y: number, pointsOnly: boolean): Feature | undefined {
  const around = NEARBY.map(([dx, dy]) => hitAt(stage, x + dx * EDGE_PIXELS, y + dy * EDGE_PIXELS));
  const bodies = new Map(around.flatMap((hit) => (hit ? [[hit.matrix, hit]] : [])));
  const snapped = [...bodies.values()]
    .flatMap((hit) => candidatesOn(stage, hit, x, y))
    .sort((a, b) => Number(Boolean(a.edge)) - Number(Boolean(b.edge)) || a.pixels - b.pixels)
    .slice(0, MOST_TRIED)
    .find(({ at }) => isSeen(stage, at));
  if (snapped) {
    const { hit, at, edge } = snapped;
    return edge && !pointsOnly ? edgeFeature(placed(edge, hit), at, noiseOf(hit)) : pointFeature(at);
  }
  const [hit] = around;
  if (!hit) return undefined;
  if (pointsOnly || hit.triangle === undefined) return pointFeature(hit.point);
  const { triangles } = hit.surfaces;
  const corners = hit.face ? cornersOfFaces(triangles, [hit.face]) : cornersOfPatch(triangles, hit.triangle);
  const [points, stated] = [placed(corners, hit), statedCylinder(triangles, hit.face, hit.matrix)];
  return stated ? { ...stated, at: hit.point, points } : faceFeature(points, hit.point, noiseOf(hit));
}

function candidatesOn({ orbit }: Stage, hit: Hit, x: number, y: number): Candidate[] {
  const ray = orbit.rayAt(x, y);
  const pixelsTo = (point: Vector3): number => ray.distanceToPoint(point) / orbit.pixel;
  const [found, from, to, near] = [[] as Candidate[], new Vector3(), new Vector3(), new Vector3()];
  for (const edge of hit.surfaces.body.edges.flatMap(edgesIn)) {
    const ends = placed([edge[0], edge.at(-1)] as Vector3[], hit) as [Vector3, Vector3];
    // The point at which a closed edge starts is no corner.
    for (const at of ends[0].equals(ends[1]) ? [] : ends)
      if (pixelsTo(at) <= CORNER_PIXELS) found.push({ hit, at, pixels: pixelsTo(at) });
    let best: Candidate | undefined;
    for (let place = 1; place < edge.length; place++) {
      from.copy(edge[place - 1] as Vector3).applyMatrix4(hit.matrix);
      to.copy(edge[place] as Vector3).applyMatrix4(hit.matrix);
      ray.distanceSqToSegment(from, to, undefined, near);
      const pixels = pixelsTo(near);
      if (pixels <= (best?.pixels ?? EDGE_PIXELS)) best = { hit, at: near.clone(), pixels, edge };
    }
    if (best) found.push(best);
  }
  // Of edges that lie behind each other, the one in front is meant.
  return found.sort((a, b) => a.at.dot(ray.direction) - b.at.dot(ray.direction));
}

function isSeen(stage: Stage, point: Vector3): boolean {
  const { orbit, plane } = stage;
  if (plane && plane.distanceToPoint(point) < 0) return false;
  const [x, y] = orbit.project(point);
  const cover = hitAt(stage, x, y);
  return (
    !cover || point.clone().sub(cover.point).dot(orbit.rayAt(x, y).direction) < COVER_PIXELS * orbit.pixel
  );
}

function placed(points: Vector3[], { matrix }: Hit): Vector3[] {
  return points.map((point) => point.clone().applyMatrix4(matrix));
}

function noiseOf({ surfaces, matrix }: Hit): number {
  const { min, max } = surfaces.triangles.boundingBox as Box3;
  return ROUNDING * Math.max(min.length(), max.length()) * matrix.getMaxScaleOnAxis();
}
