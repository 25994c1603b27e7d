import { noneOnFailure } from '../../failure.ts';
import type { PopulationEntry } from '../../p21/header.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import type { Occurrence } from './records.ts';

/**
 * Respells the addresses of files whose repository has been renamed, as far as the source knows that without
 * opening them. Pins are matched with their files by address, so a file must not go by two.
 */
export async function followRenames(
  resolver: Resolver,
  placements: (Occurrence & { model: string })[],
  entries: PopulationEntry[],
): Promise<void> {
  const [{ source }, known] = [settingsOf(resolver), new Map<string, string>()];
  async function finalAddressOf(file: string): Promise<string> {
    const url = new URL(file);
    const version = await source.versionOf?.(url).catch(noneOnFailure);
    const path = version && lastSegment(version.uri) === lastSegment(file) && new URL(version.uri).pathname;
    return path && path !== url.pathname ? url.origin + path : file;
  }
  async function respelled(address: string): Promise<string> {
    const file = withoutFragment(address);
    if (!/^https?:/.test(file) || !URL.canParse(file)) return address;
    if (!known.has(file)) known.set(file, await finalAddressOf(file));
    return known.get(file) + address.slice(file.length);
  }
  for (const entry of entries) entry.uri = await respelled(entry.uri);
  for (const placement of placements) {
    const { definition, representation, origin } = placement.links;
    placement.model = await respelled(placement.model);
    placement.links = {
      definition: await respelled(definition),
      representation: await respelled(representation),
      origin: origin && (await respelled(origin)),
    };
  }
}
