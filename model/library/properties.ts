/** The operations that say what a model's parts are. */
import * as listing from '../operations/properties/bom.ts';
import * as describing from '../operations/properties/properties.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Address, address, uriOf } from './addresses.ts';
import { callback, flag, listOf } from './arguments.ts';
import { checkedUri, type OptionsOf } from './operation.ts';

/**
 * Describes the part, assembly or IFC object that an address names, or without a `#` the top product or the project.
 * Lengths are in millimetres. `releases` are files that may release it, although the model does not name them.
 *
 * @example
 * const { title, volume, groups } = await properties(resolver, 'assembly');
 */
export async function properties(
  resolver: Resolver,
  model: Address,
  options: Omit<describing.PropertiesOptions, 'releases'> & { releases?: Address[] | undefined } = {},
): Promise<describing.Properties> {
  const uri = checkedUri('properties', resolver, model, options, {
    measures: flag,
    releases: listOf(address),
    onMeasured: callback,
  });
  return describing.properties(resolver, uri, { ...options, releases: options.releases?.map(uriOf) });
}

/**
 * Lists the parts of a model, or of the assembly or storey that the address names, with their counts. It throws
 * `Incomplete` if a file is missing, unless `partial` is set.
 *
 * @example
 * for (const { count, title } of (await bom(resolver, 'assembly')).parts) console.log(count, title);
 */
export async function bom(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof listing.bom> = {},
): Promise<listing.PartsList> {
  return listing.bom(resolver, checkedUri('bom', resolver, model, options, { partial: flag }), options);
}
