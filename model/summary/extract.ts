/**
 * An extract is a few fragments of a split model under a master of their own, which says what the real master says
 * of them. It is a split model itself, so the code for whole models works on it unchanged.
 */
import { collect, memoryContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { withPopulation } from '../p21/header.ts';
import { type Anchor, type Entity, is, isSelfContained } from '../p21/value.ts';
import { writeFile } from '../p21/write.ts';
import type { Scale } from '../product/sameness/precision.ts';
import { joinedEntity } from '../resolve/joined-lists.ts';
import { Resolver, settingsOf } from '../resolve/resolver.ts';
import { sharedEntity } from '../resolve/shared-copies.ts';
import { scaleEntity } from '../resolve/whole-scale.ts';
import { withoutFragment } from '../sources/address.ts';
import { MASTER } from '../sources/source.ts';
import { forwardsInto, type Master, type MasterSummary } from './master.ts';
import { sharingOf } from './sharing.ts';

export interface Extract {
  /** The address of the real master, which the extract's stands in for. */
  uri: string;
  /** The fragments, in the master's order. */
  files: string[];
  /** The text of the extract's master. */
  master: Buffer;
}

/** The names that the master does not list are left out, and so are the master's own instances and its pins. */
export function extractOf(
  { master, summary, scale }: { master: Master; summary: MasterSummary; scale?: Scale },
  wanted: Set<string>,
): Extract {
  const { places } = sharingOf(summary);
  const files = [...wanted]
    .filter((file) => places.has(file))
    .sort((a, b) => (places.get(a) as number) - (places.get(b) as number));
  const header = [
    ...withPopulation(
      summary.header,
      files.map((uri) => ({ uri, stamp: null, digest: null })),
    ),
    ...sharingAmong(summary, files),
    ...(scale ? [scaleEntity(scale)] : []),
  ];
  const anchors = [
    ...summary.anchors.filter(({ item }) =>
      is(item, 'uri') ? wanted.has(withoutFragment(item.uri)) : isSelfContained(item),
    ),
    ...forwardsInto(summary, files).map(
      ({ name, file, anchor }): Anchor => ({ name, item: { uri: `${file}#${anchor}` }, tags: {} }),
    ),
  ];
  const text = writeFile({ header, anchors, references: [], data: [{ parameters: [], instances: [] }] });
  return { uri: master.uri, files, master: Buffer.from(text) };
}

/** A resolver that finds the extract at the model's own address, and no other file. */
export function resolverOf(resolver: Resolver, { uri, files, master }: Extract): Resolver {
  const settings = settingsOf(resolver);
  const addresses = new Set(files.map((file) => new URL(file, uri).href));
  return new Resolver({
    ...settings,
    source: {
      async open(url) {
        if (url.href === uri) return { uri, content: memoryContent(master) };
        if (addresses.has(url.href)) return settings.source.open(url);
        throw new Failure('no-file', `${url.href} is not among the fragments that are read.`);
      },
    },
  });
}

/** The bytes of each file, by its name. */
export async function bytesOf(
  resolver: Resolver,
  { uri, files, master }: Extract,
): Promise<Map<string, Buffer>> {
  const [{ source }, bytes] = [settingsOf(resolver), new Map<string, Buffer>()];
  for (const file of files)
    bytes.set(file, await collect((await source.open(new URL(file, uri))).content.chunks()));
  return bytes.set(MASTER, master);
}

/** The pieces of a list follow one another, where in the whole model their members may take turns. */
function sharingAmong(summary: MasterSummary, files: string[]): Entity[] {
  const own = files
    .flatMap((file) => sharingOf(summary).sharesOf(file))
    .sort((a, b) => a.entry - b.entry || a.place - b.place);
  return [...Map.groupBy(own, ({ entry }) => entry).values()].flatMap((shares) => {
    const hash = shares[0]?.hash;
    if (shares.length < 2) return [];
    return hash === undefined
      ? joinedEntity(
          shares.map(({ file, number }) => ({ address: file, number })),
          [],
        )
      : sharedEntity(
          hash,
          shares.map(({ file, number }) => ({ address: file, rank: number })),
        );
  });
}
