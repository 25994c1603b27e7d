/** Triangles from the excerpts that `buildScene` makes. */
import { Failure } from '../failure.ts';
import { meshBuilding } from './building/mesher.ts';
import { planOf } from './excerpts.ts';
import type { Geometry } from './geometry.ts';
import { gltfOf } from './gltf.ts';
import { meshPart } from './part/mesher.ts';
import type { PartPlan } from './part/plan.ts';

export async function geometryOf(excerpt: Buffer): Promise<Geometry> {
  const { plan, file } = planOf(excerpt);
  return plan ? meshPart(file, plan as PartPlan) : meshBuilding(file);
}

/** Meshes an excerpt as binary glTF. If nothing at all can be drawn, it fails with the causes. */
export async function meshOf(excerpt: Buffer): Promise<Buffer> {
  const geometry = await geometryOf(excerpt);
  if (geometry.placed.length === 0 && geometry.omissions.length > 0)
    throw new Failure('unmeshable', geometry.omissions.map(({ message }) => message).join(' '));
  return gltfOf(geometry);
}
