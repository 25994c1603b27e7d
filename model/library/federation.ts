import * as federating from '../operations/federate.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Address, address, outputUriOf, uriOf } from './addresses.ts';
import { listOf, optionsOf, requireArguments, shape } from './arguments.ts';
import type { ResultOf } from './operation.ts';
import { aResolver } from './resolver.ts';

/**
 * Gives a small file that names several IFC models as one, which `flatten` turns into one project. `output` is
 * where you will keep it. The first model gives the units and the coordinates.
 *
 * @example
 * const { text } = await federate(resolver, ['architecture.ifc', 'heating.ifc'], { output: 'house.ifc' });
 * await fs.writeFile('house.ifc', text);
 */
export async function federate(
  resolver: Resolver,
  models: Address[],
  options: { output: Address },
): ResultOf<typeof federating.federate> {
  requireArguments('federate', {
    resolver: [resolver, aResolver],
    models: [models, listOf(address)],
    options: [options, optionsOf({ output: address })],
  });
  requireArguments('federate', { options: [options, shape({ output: address })] });
  return federating.federate(resolver, models.map(uriOf), { output: outputUriOf(options.output) });
}
