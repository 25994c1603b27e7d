/** The operations that build and change an assembly. They give its new text, and do not write it. */
import * as placing from '../operations/place/place.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Address, address, outputUriOf, uriOf } from './addresses.ts';
import { flag, matching, requireArguments, shape, text } from './arguments.ts';
import { checkedUri, type ResultOf } from './operation.ts';

const vector = matching(
  'three finite numbers, such as [0, 0, 1]',
  (value) => Array.isArray(value) && value.length === 3 && [...value].every(Number.isFinite),
);

/**
 * Gives an assembly with a model placed in it, in millimetres. The assembly need not exist yet. An occurrence that
 * has this name already is moved or replaced. There is no `text` if nothing has to change.
 *
 * @example
 * const { text } = await place(resolver, 'rig.stp', 'assembly#bolt', { name: 'left', at: [10, 0, 0] });
 * if (text) await fs.writeFile('rig.stp', text);
 */
export async function place(
  resolver: Resolver,
  assembly: Address,
  model: Address,
  options: placing.PlaceOptions,
): ResultOf<typeof placing.place> {
  const fields = { name: text, at: vector, z: vector, x: vector, pin: flag, dropSignatures: flag };
  checkedUri('place', resolver, assembly, options, fields);
  requireArguments('place', {
    model: [model, address],
    options: [options, shape({ name: text, at: vector })],
  });
  return placing.place(resolver, outputUriOf(assembly), uriOf(model), options);
}

/**
 * Gives an assembly without one of its occurrences.
 *
 * @example
 * const placed = await place(resolver, 'stand.stp', 'export.stp', { name: 'base', at: [0, 0, 0] });
 * await fs.writeFile('stand.stp', placed.text ?? '');
 * const { text } = await unplace(new Resolver({ source: defaultSource() }), 'stand.stp', 'base');
 * if (text) await fs.writeFile('stand.stp', text);
 */
export async function unplace(
  resolver: Resolver,
  assembly: Address,
  name: string,
  options: placing.UnplaceOptions = {},
): ResultOf<typeof placing.unplace> {
  checkedUri('unplace', resolver, assembly, options, { dropSignatures: flag });
  requireArguments('unplace', { name: [name, text] });
  return placing.unplace(resolver, outputUriOf(assembly), name, options);
}
