/** Finds the fragments that a piece of a split model needs, from the master and from their own links alone. */
import { noneOnFailure } from '../../failure.ts';
import { is } from '../../p21/value.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import { type Extract, extractOf } from '../../summary/extract.ts';
import { LIBRARY } from '../../summary/lone-fragment.ts';
import { forwardOf, type Master, type MasterSummary, masterAt, masterSummary } from '../../summary/master.ts';
import { sharingOf } from '../../summary/sharing.ts';
import { withSurroundings } from '../../summary/surroundings.ts';
import { anchorOf } from './subject.ts';

export interface Around {
  master: Master;
  summary: MasterSummary;
  /** The fragments that the piece lies in. */
  own: Set<string>;
  extract: Extract;
}

/** `target` is a master or its folder, with an anchor. Gives undefined if only the whole model will do. */
export async function around(resolver: Resolver, target: string): Promise<Around | undefined> {
  const master = await masterAt(resolver, target);
  const address = master && (await forwardOf(resolver, master, anchorOf(target)));
  if (!master || !address) return undefined;
  const [summary, file] = [await masterSummary(resolver, master), lastSegment(address)];
  const { places, bonds } = sharingOf(summary);
  // What the library holds, such as the building, may have members in any storey.
  let isPlain = summary.isPlain && file !== LIBRARY;

  async function importsOf(name: string): Promise<string[]> {
    const fragment = places.has(name)
      ? await resolver.open(new URL(name, master?.uri).href).catch(noneOnFailure)
      : undefined;
    isPlain &&= fragment !== undefined && hasSplitMark(fragment.interface.header);
    return (
      (isPlain && fragment?.interface.references.flatMap(({ item }) => (is(item, 'uri') ? item.uri : []))) ||
      []
    );
  }

  const own = new Set([file]);
  // A set's iterator also visits what is added on the way.
  for (const name of file.endsWith('.stp') ? own : [])
    for (const used of await importsOf(name)) own.add(withoutFragment(used));
  const files = await withSurroundings(own, { importsOf, bonds: [bonds], files: summary.files });
  return files && isPlain
    ? { master, summary, own, extract: extractOf({ master, summary }, files) }
    : undefined;
}
