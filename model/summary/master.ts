/**
 * A split model's master file, summarised so that one fragment can be found without parsing the rest.
 *
 *     const master = await masterAt(resolver, folder);
 *     const tops = master && (await topFragments(resolver, master));
 *     const bolt = master && (await forwardOf(resolver, master, 'bolt'));
 *
 * Nearly all of a master is plain forwards. They are never parsed as anchors: see `forwards.ts`.
 */

import { type Content, collect, memoryContent } from '../content/content.ts';
import { noneOnFailure } from '../failure.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import type { Span } from '../p21/layout.ts';
import { type ExchangeFile, type ReadOptions, readFile } from '../p21/read.ts';
import { type Anchor, type Entity, is, isSelfContained } from '../p21/value.ts';
import { writeInterface } from '../p21/write.ts';
import type { Fragment } from '../resolve/fragment.ts';
import { JOINED } from '../resolve/joined-lists.ts';
import { Resolver, settingsOf } from '../resolve/resolver.ts';
import { SHARED } from '../resolve/shared-copies.ts';
import { hasSplitMark } from '../resolve/split-mark.ts';
import { lastSegment, withoutFragment } from '../sources/address.ts';
import { MASTER, type Version } from '../sources/source.ts';
import {
  type Forward,
  forwardsLeadingInto,
  forwardsNamed,
  mayRepeatAName,
  type PackedForwards,
  packForwards,
  slicesOf,
  unpackForwards,
} from './forwards.ts';
import { type SummaryKind, summarise, versionByBytes } from './summarise.ts';

/** A master file and its version. Having one says that the caller may read it, and that `split` wrote it. */
export type Master = Version;

export interface MasterSummary {
  /** The header without SCHEMA_POPULATION and without `sharing`. */
  header: Entity[];
  /** The entries that make one model of the fragments: `!SHARED` and `!JOINED`. */
  sharing: Entity[];
  /** The addresses in SCHEMA_POPULATION. */
  files: string[];
  /** The entries of SCHEMA_POPULATION that have a time stamp or a digest. */
  pins: PopulationEntry[];
  forwards: PackedForwards;
  /** The other anchors. */
  anchors: Anchor[];
  /** The text from the REFERENCE section on, which holds the master's own instances. */
  body: Buffer;
  /**
   * Whether some fragments can be read without the others. That takes a master of which the reader has nothing to
   * say, that lists only fragments, and whose own instances put no object into another.
   */
  isPlain: boolean;
}

export type { Forward };

const NAME = '\\d*[A-Za-z_$.-][\\w$.-]*';
const FILE = '[\\w-]+\\.(?:stp|ifc)';
const FORWARD = `<${NAME}>=<${FILE}#${NAME}>;\n`;
const FRAGMENT_NAME = new RegExp(`^${FILE}$`);
const ANCHOR_ADDRESS = new RegExp(`^${FILE}#${NAME}$`);
const HOLDING = /^IFCREL(AGGREGATES|NESTS|CONTAINEDINSPATIALSTRUCTURE|(VOIDS|PROJECTS|ADHERESTO)ELEMENT)$/;
const ANCHORS_START = '\nANCHOR;\n';
/** Each other anchor is looked for among the plain forwards, so a master that has more is parsed whole. */
const MOST_OTHERS = 100;

/** Whether `split` could have given a fragment this name. */
export function isFragmentName(address: string): boolean {
  return FRAGMENT_NAME.test(address);
}

/** Whether an address is `FILE#ANCHOR`, in the form that `split` writes. */
export function isAnchorAddress(address: string): boolean {
  return ANCHOR_ADDRESS.test(address);
}

/**
 * `uri` names a master file or its folder. Gives undefined for anything else, and for a model that is in an
 * archive or on another host.
 */
export async function masterAt(resolver: Resolver, uri: string): Promise<Master | undefined> {
  const [{ source }, url] = [settingsOf(resolver), new URL(withoutFragment(uri))];
  const isMaster = (file: { uri: string } | undefined): boolean => !!file && lastSegment(file.uri) === MASTER;
  let version = await source.versionOf?.(url);
  if (!version && url.protocol === 'file:') {
    const file = await source.open(url).catch(noneOnFailure);
    version = file && isMaster(file) ? await versionByBytes(file) : undefined;
  }
  if (!version || !isMaster(version)) return undefined;
  return (await summarise(resolver, IS_SPLIT, version.uri, version).catch(noneOnFailure))
    ? version
    : undefined;
}

/** The largest summaries do not stay in the store's memory, and one operation asks several times. */
const held = new WeakMap<Master, Promise<MasterSummary>>();

export function masterSummary(resolver: Resolver, master: Master): Promise<MasterSummary> {
  const summary = held.get(master) ?? summarise(resolver, SUMMARY, master.uri, master);
  held.set(master, summary);
  return summary;
}

/** The absolute address, with its anchor, that one of the master's anchors forwards to. */
export async function forwardOf(
  resolver: Resolver,
  master: Master,
  name: string,
): Promise<string | undefined> {
  const summary = await masterSummary(resolver, master);
  // A name that is defined twice leads nowhere, as it does for the resolver.
  const [found, rival] = forwardsNamed(summary.forwards, name);
  const item =
    found && !rival
      ? { uri: `${found.file}#${found.anchor}` }
      : summary.anchors.find((each) => each.name === name)?.item;
  return is(item, 'uri') ? URL.parse(item.uri, master.uri)?.href : undefined;
}

/** The plain forwards, in the master's order. */
export function forwardsOf({ forwards }: MasterSummary): Iterable<Forward> {
  return unpackForwards(forwards);
}

/** The plain forwards that lead into some fragments, in the master's order. */
export function forwardsInto({ forwards }: MasterSummary, files: string[]): Forward[] {
  return forwardsLeadingInto(forwards, new Set(files));
}

/** All anchors that lead to another file, or undefined if one is of a kind that only the resolver can follow. */
export function allForwards(summary: MasterSummary): Iterable<Forward> | undefined {
  const others: Forward[] = [];
  for (const { name, item, tags } of summary.anchors) {
    const isOwn = is(item, 'ref') || isSelfContained(item);
    if (!isSelfContained(Object.values(tags)) || !(isOwn || (is(item, 'uri') && isAnchorAddress(item.uri))))
      return undefined;
    if (is(item, 'uri'))
      others.push({ name, file: withoutFragment(item.uri), anchor: item.uri.replace(/.*#/, '') });
  }
  // A name that is defined twice leads nowhere.
  if (mayRepeatAName(summary.forwards)) return undefined;
  return {
    *[Symbol.iterator]() {
      yield* others;
      yield* forwardsOf(summary);
    },
  };
}

/** The master's own instances, as if they were a fragment with no anchors. */
export function bodyOf({ limits }: Resolver, { header, body }: MasterSummary): Promise<Fragment> {
  // The body may need a higher level than the header alone, for which the writer states it.
  const head = writeInterface({ header, anchors: [], references: [] }).replace(
    /'\d;\d'(?=\);\nFILE_NAME)/,
    "'4;3'",
  );
  const content = memoryContent(Buffer.concat([Buffer.from(head), body]));
  const resolver = new Resolver({ limits, source: { open: async ({ href }) => ({ uri: href, content }) } });
  return resolver.open(`file:///${MASTER}`);
}

const SUMMARY: SummaryKind<MasterSummary> = {
  name: 'master',
  version: 5,
  async make(resolver, uri) {
    const { source, limits, encoding } = settingsOf(resolver);
    const stored = await source.open(new URL(uri));
    const bytes = await bytesIn(stored.content);
    const { file, text, forwards } = await readMaster(bytes, {
      limits,
      encoding: encoding ?? stored.encoding,
    });
    const { header, anchors, layout } = file.interface;
    const population = schemaPopulation({ header });
    const isSharing = ({ type }: Entity): boolean => type === SHARED || type === JOINED;
    const lines = anchors.map(plainForward);
    return {
      header: header.filter((entity) => !isSharing(entity) && entity.type !== 'SCHEMA_POPULATION'),
      sharing: header.filter(isSharing),
      files: population.map((entry) => entry.uri),
      pins: population.filter(({ stamp, digest }) => stamp !== null || digest !== null),
      forwards: [...packForwards(forwards), ...packForwards(Buffer.from(lines.join('')))],
      anchors: anchors.filter((_, at) => lines[at] === ''),
      body: Buffer.from(text.subarray(layout.references.start)),
      isPlain:
        file.findings.length === 0 &&
        population.every((entry) => isFragmentName(entry.uri)) &&
        !Object.keys(file.types).some((type) => HOLDING.test(type)),
    };
  },
};

const IS_SPLIT: SummaryKind<boolean> = {
  name: 'is split',
  version: 1,
  make: async (resolver, uri) => hasSplitMark((await summarise(resolver, SUMMARY, uri)).header),
};

/** The line of an anchor that is a plain forward, or else ''. */
function plainForward({ name, item, tags }: Anchor): string {
  const line = is(item, 'uri') && Object.keys(tags).length === 0 ? `<${name}>=<${item.uri}>;\n` : '';
  return new RegExp(`^${FORWARD}$`).test(line) ? line : '';
}

/** Joining chunks would hold a large master twice. */
async function bytesIn(content: Content): Promise<Buffer> {
  if (content.size === undefined) return collect(content.chunks());
  const bytes = Buffer.alloc(content.size);
  let length = 0;
  for await (const chunk of content.chunks()) length += chunk.copy(bytes, length);
  return bytes;
}

/**
 * Parses a master without the lines that are plain forwards, or whole if its ANCHOR section is laid out otherwise.
 * `bytes` are used up.
 */
async function readMaster(
  bytes: Buffer,
  options: ReadOptions,
): Promise<{ file: ExchangeFile; text: Buffer; forwards: Buffer }> {
  const start = bytes.indexOf(ANCHORS_START) + ANCHORS_START.length;
  const end = bytes.indexOf('\nENDSEC;\n', start - 1) + 1;
  const others = start >= ANCHORS_START.length && end > 0 ? otherLines(bytes, start, end) : undefined;
  if (others) {
    const text = Buffer.concat([
      bytes.subarray(0, start),
      ...others.map((line) => bytes.subarray(line.start, line.end)),
      bytes.subarray(end),
    ]);
    const file = await readFile(memoryContent(text), options);
    // A line that looks like a forward may stand within a string or a comment, unless each other line is one anchor.
    const { entries, close } = file.interface.layout.anchors;
    let offset = start;
    const isOneEach = others.every((line, at) => {
      const from = offset;
      offset += line.end - line.start;
      return entries[at]?.start === from && entries[at].end === offset - 1;
    });
    const section = bytes.subarray(start - 1, end);
    const isRepeated = ({ name }: Anchor): boolean =>
      section.includes(`\n<${name}>=`, section.indexOf(`\n<${name}>=`) + 1);
    if (isOneEach && close === offset && !file.interface.anchors.some(isRepeated)) {
      let length = others[0]?.start ?? end;
      for (const [at, line] of others.entries())
        length += bytes.copy(bytes, length, line.end, others[at + 1]?.start ?? end);
      return { file, text, forwards: bytes.subarray(start, length) };
    }
  }
  return { file: await readFile(memoryContent(bytes), options), text: bytes, forwards: Buffer.alloc(0) };
}

/** The lines that are no plain forwards, or undefined if there are too many. */
function otherLines(bytes: Buffer, from: number, to: number): Span[] | undefined {
  const [lines, run] = [[] as Span[], new RegExp(`(?:${FORWARD})*`, 'y')];
  for (const { start, text } of slicesOf(bytes, from, to))
    for (run.lastIndex = 0; run.test(text) && run.lastIndex < text.length; ) {
      const end = text.indexOf('\n', run.lastIndex) + 1;
      if (lines.push({ start: start + run.lastIndex, end: start + end }) > MOST_OTHERS) return undefined;
      run.lastIndex = end;
    }
  return lines;
}
