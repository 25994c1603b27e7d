/** Takes a shape that the file gives as triangles. It needs no library, and keeps the file's own normals. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { cross, IDENTITY, plus, unit, type Vector } from '../../product/motion.ts';
import { type Tessellation, tessellationReader } from '../../product/tessellation.ts';
import { boundsOf, joinBounds } from '../bounds.ts';
import type { Primitive } from '../geometry.ts';
import { measureTriangles } from '../triangle-measures.ts';
import type { PlannedShape } from './plan.ts';
import { EDGE_COLOUR, type MeshedShape, originFor, trianglesOf } from './surface.ts';

const GROUP = /^TESSELLATED_(SOLID|SHELL|WIRE|GEOMETRIC_SET)$/;

export function meshTessellatedShape(graph: InstanceGraph, planned: PlannedShape): MeshedShape {
  const read = tessellationReader(graph);
  const [nodes, faults] = [new Set([planned.instance - 1]), [] as string[]];
  const parts: (Tessellation & { instance: number })[] = [];
  for (const node of nodes) {
    if (graph.is(node, /^REPOSITIONED_/)) faults.push(`A ${planned.type} is drawn without its own placement`);
    if (graph.is(node, GROUP)) {
      for (const inner of graph.linksOf(node))
        if (graph.is(inner, /TESSELLATED_|TRIANGULATED_|^CUBIC_/)) nodes.add(inner);
      continue;
    }
    const part = read(node);
    if (!part)
      faults.push(
        `A ${graph.typeOf(node)} is of a kind that Anchorage does not draw, or names a point that its list lacks`,
      );
    else if (part.indices.length > 0)
      parts.push({
        ...part,
        points: part.points.map((value) => value * (planned.tessellatedIn as number)),
        instance: node + 1,
      });
  }
  const origin = originFor(joinBounds(parts.map(({ points }) => boundsOf(points, IDENTITY))));
  const arraysOf = ({ points, indices }: Tessellation): Pick<Primitive, 'positions' | 'indices'> => ({
    positions: Float32Array.from(points, (value, at) => value - (origin[at % 3] as number)),
    indices: Uint32Array.from(indices),
  });
  const faces = parts.filter(({ mode }) => mode === 'triangles');
  const rest = parts.filter(({ mode }) => mode === 'lines' || (mode === 'points' && faces.length === 0));
  const isSolid = planned.type.includes('TESSELLATED_SOLID');
  const measured = parts.map(({ points, indices, mode }) => ({
    positions: points,
    indices: mode === 'triangles' ? indices : [],
  }));
  return {
    primitives: [
      ...trianglesOf(
        faces.map((face) => ({ instance: face.instance, ...arraysOf(face), normals: normalsOf(face) })),
        planned,
      ),
      ...rest.map(
        (part): Primitive => ({
          mode: part.mode,
          ...arraysOf(part),
          ...(faces.length > 0 ? { colour: EDGE_COLOUR, isEdges: true } : { colour: planned.colour }),
        }),
      ),
    ],
    origin,
    solids: Number(isSolid),
    measures: planned.places.map(({ matrix }) => measureTriangles(measured, matrix, isSolid)),
    faults,
  };
}

/** Where the file gives no usable normal, a point gets the mean of its triangles'. */
function normalsOf({ points, indices, normals }: Tessellation): Float32Array {
  const vectorAt = (numbers: number[], index: number): Vector =>
    numbers.slice(index * 3, index * 3 + 3) as Vector;
  const sums = Array.from({ length: points.length / 3 }, (): Vector => [0, 0, 0]);
  for (let at = 0; at < indices.length; at += 3) {
    const corners = indices.slice(at, at + 3);
    const [a, b, c] = corners.map((index) => vectorAt(points, index)) as [Vector, Vector, Vector];
    const normal = cross(plus(b, a, -1), plus(c, a, -1));
    for (const index of corners) sums[index] = plus(sums[index] as Vector, normal);
  }
  const isUsable = (vector: Vector): boolean => vector.length === 3 && Math.hypot(...vector) > 0;
  return Float32Array.from(
    sums.flatMap((sum, index) =>
      unit([vectorAt(normals, normals.length > 3 ? index : 0), sum].find(isUsable) ?? [0, 0, 1]),
    ),
  );
}
