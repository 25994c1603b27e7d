/** Triangles and lines from the excerpts that `buildScene` makes. */
import { Failure } from '../failure.ts';
import { meshAnnotations } from './annotations/mesher.ts';
import { isAnnotationPlan } from './annotations/plan.ts';
import { meshBuilding } from './building/mesher.ts';
import { graphOf, planOf } from './excerpts.ts';
import type { Geometry } from './geometry.ts';
import { meshPart } from './part/mesher.ts';
import type { PartPlan } from './part/plan.ts';

export async function geometryOf(excerpt: Buffer): Promise<Geometry> {
  const { plan, file } = planOf(excerpt);
  if (isAnnotationPlan(plan)) return meshAnnotations(await graphOf(file), plan);
  return plan ? meshPart(file, plan as PartPlan) : meshBuilding(file);
}

/** If nothing at all can be drawn, it fails with the causes. */
export async function drawableGeometryOf(excerpt: Buffer): Promise<Geometry> {
  const geometry = await geometryOf(excerpt);
  if (geometry.placed.length === 0 && geometry.omissions.length > 0)
    throw new Failure('unmeshable', geometry.omissions.map(({ message }) => message).join(' '));
  return geometry;
}
