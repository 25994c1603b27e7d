/** The operations that work on a model's shapes. */
import * as checking from '../operations/check/geometry.ts';
import * as meshing from '../operations/mesh.ts';
import type { Resolver } from '../resolve/resolver.ts';
import type { Address } from './addresses.ts';
import { callback, flag } from './arguments.ts';
import { checkedUri, type ResultOf } from './operation.ts';

/**
 * Gives a whole model as binary glTF. It throws `Incomplete` if a file is missing, unless `partial` is set.
 *
 * @example
 * const { bytes } = await mesh(resolver, 'assembly');
 * await fs.writeFile('assembly.glb', bytes);
 */
export async function mesh(
  resolver: Resolver,
  model: Address,
  options: meshing.MeshOptions = {},
): ResultOf<typeof meshing.mesh> {
  const uri = checkedUri('mesh', resolver, model, options, { partial: flag, onMeshed: callback });
  return meshing.mesh(resolver, uri, options);
}

/**
 * Compares the volumes, areas and centroids that a STEP export states with those of its geometry.
 *
 * @example
 * const { geometry, diagnostics } = await checkGeometry(resolver, 'assembly');
 */
export async function checkGeometry(
  resolver: Resolver,
  model: Address,
): ResultOf<typeof checking.checkGeometry> {
  return checking.checkGeometry(resolver, checkedUri('checkGeometry', resolver, model, {}, {}));
}
