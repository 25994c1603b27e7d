/** The placed parts of two revisions, as plain data, before any mesh is needed. */
import { isDeepStrictEqual } from 'node:util';
import { isError } from '../../p21/diagnostics.ts';
import { IDENTITY, type Matrix } from '../../product/motion.ts';
import { type Bounds, boundsMeet, joinBounds, movedBounds } from '../../scene/bounds.ts';
import type { SceneNode } from '../../scene/layout.ts';
import { type PairedScenes, type PartPlace, placeOf } from '../diff/scene-pairs.ts';

export interface Shape {
  /** The key of a mesh. */
  mesh: string;
  /** Which object of the mesh it is, if that is of an IFC storey. */
  object: string | undefined;
  matrix: Matrix;
}

export interface Part extends PartPlace, Shape {
  /** It is undefined for a new part. */
  earlier: Shape | undefined;
  roughBounds: Bounds | undefined;
}

export interface PartsToTest {
  parts: Part[];
  /** The keys of the meshes that the test needs, the changed parts' first. There are none if no shape has changed. */
  meshes: string[];
  /** What the scene lacks, or may have misplaced. */
  doubts: string[];
  isBuilding: boolean;
}

const DOUBTFUL = ['not-drawn', 'not-placed', 'assembly-loop', 'no-product'];

export function partsToTest({ before, after: { nodes, diagnostics }, earlier }: PairedScenes): PartsToTest {
  const parts = nodes.flatMap((node, at): Part | [] => {
    const shape = shapeOf(node);
    const roughBounds =
      shape && node.box && movedBounds([node.box.slice(0, 3), node.box.slice(3)] as Bounds, shape.matrix);
    return shape
      ? { ...placeOf(nodes, at), ...shape, roughBounds, earlier: shapeOf(before[earlier[at] ?? -1]) }
      : [];
  });
  const changed = parts.filter(
    ({ mesh, object, matrix, earlier: old }) => !isDeepStrictEqual({ mesh, object, matrix }, old),
  );
  // A node's box may be too small, so only its mesh tells what it touches. If time runs out, the far ones are left.
  const around = joinBounds(changed.flatMap(({ roughBounds }) => (roughBounds ? [roughBounds] : [])));
  const near = parts.filter(({ roughBounds }) => !roughBounds || boundsMeet(roughBounds, around));
  const needed =
    changed.length > 0
      ? [...changed, ...changed.flatMap((part) => part.earlier ?? []), ...near, ...parts]
      : [];
  return {
    parts: changed.length > 0 ? parts : [],
    meshes: [...new Set(needed.map(({ mesh }) => mesh))],
    doubts: diagnostics.flatMap((each) =>
      isError(each) || DOUBTFUL.includes(each.code) ? each.message : [],
    ),
    isBuilding: nodes.some(({ type }) => type.startsWith('IFC')),
  };
}

function shapeOf(node: SceneNode | undefined): Shape | undefined {
  if (!node?.mesh) return undefined;
  const { mesh, type, name, globalId = name, matrix = IDENTITY } = node;
  return { mesh, object: type === 'PRODUCT' ? undefined : globalId, matrix };
}
