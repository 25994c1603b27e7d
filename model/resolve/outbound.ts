import { linesAt } from '../p21/diagnostics.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import { SCRIPT_REFERENCE, scriptEntries } from '../p21/script-header.ts';
import { is, leavesOf, type Value } from '../p21/value.ts';
import { pacedMap } from '../pace.ts';
import type { Citation } from '../product/external-references.ts';
import { offsetOfDocument, stubsIn } from './cited-files.ts';
import type { Fragment } from './fragment.ts';

/** A link as it is written. */
export interface OutboundLink {
  /** `instance` and `value` are references; a `member` is an entry of SCHEMA_POPULATION, or a script. */
  kind: 'instance' | 'value' | 'forwarding' | 'member' | 'external';
  address: string;
  digest: string | null;
  line: number;
  /** For an external reference, the stub with every address at which its file may be. */
  stub?: Citation;
}

/** A URI without a fragment names a picture or a document, not an instance. */
export function forwardings(item: Value): string[] {
  return leavesOf(item).flatMap((leaf) => (is(leaf, 'uri') && leaf.uri.includes('#') ? [leaf.uri] : []));
}

/** The links are made anew on each pass over the result, since a master may have millions. */
export async function outboundLinks(
  fragment: Fragment,
): Promise<Iterable<OutboundLink> & { length: number }> {
  const externals: Found[] = [];
  for (const stub of await stubsIn(fragment)) {
    const file = stub.files.find(({ isShape }) => isShape);
    const address = file?.addresses[0];
    if (file && address !== undefined)
      externals.push([
        { kind: 'external', address, digest: null, stub },
        await offsetOfDocument(fragment, file),
      ]);
  }
  const members = schemaPopulation(fragment.interface);
  function* all(): Iterable<Found> {
    yield* linksInInterface(fragment, members);
    yield* externals;
  }
  const lines = await linesAt(fragment.text, await pacedMap(all(), ([, offset = 0]) => offset));
  return {
    length: lines.length,
    *[Symbol.iterator]() {
      let at = 0;
      for (const [link] of all()) yield { ...link, line: lines[at++] as number };
    },
  };
}

type Found = [link: Omit<OutboundLink, 'line'>, offset: number | undefined];

function* linksInInterface(
  { interface: { header, layout }, entries: { anchors, references } }: Fragment,
  members: PopulationEntry[],
): Iterable<Found> {
  const listedAt = layout.header.entries[header.findIndex(({ type }) => type === 'SCHEMA_POPULATION')]?.start;
  for (const { uri: address, digest } of members) yield [{ kind: 'member', address, digest }, listedAt];
  for (const [at, entity] of header.entries())
    for (const script of entity.type === SCRIPT_REFERENCE ? scriptEntries([entity]) : [])
      if ('address' in script)
        yield [
          { kind: 'member', address: script.address, digest: script.digest },
          layout.header.entries[at]?.start,
        ];
  for (const { entry, start } of anchors.mayHave('uri'))
    for (const address of forwardings(entry.item))
      yield [{ kind: 'forwarding', address, digest: null }, start];
  for (const {
    entry: { id, item },
    start,
  } of references.from(0)) {
    // A name in the 2013 draft's form does not say whether it is an instance or a value.
    const kind = /^#\d+$/.test(id) ? 'instance' : id.startsWith('@') ? 'value' : 'forwarding';
    if (is(item, 'uri')) yield [{ kind, address: item.uri, digest: null }, start];
  }
}
