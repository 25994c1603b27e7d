/**
 * A split model's master file, summarised so that one fragment can be found without parsing the rest.
 *
 *     const master = await masterAt(resolver, folder);
 *     const tops = master && (await topFragments(resolver, master));
 *     const bolt = master && (await forwardOf(resolver, master, 'bolt'));
 *
 * Nearly all of a master is plain forwards, which are lines such as `<bolt>=<bolt.stp#bolt>;`. They are kept as
 * text and searched as text, which takes a twentieth of the memory that parsed anchors do.
 */
import { collect, memoryContent } from '../content/content.ts';
import { noneOnFailure } from '../failure.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import { type ExchangeFile, type ReadOptions, readFile } from '../p21/read.ts';
import { type Anchor, type Entity, is } from '../p21/value.ts';
import { JOINED } from '../resolve/joined-lists.ts';
import { type Resolver, settingsOf } from '../resolve/resolver.ts';
import { SHARED } from '../resolve/shared-copies.ts';
import { hasSplitMark } from '../resolve/split-mark.ts';
import { lastSegment, withoutFragment } from '../sources/address.ts';
import { MASTERS, type Version } from '../sources/source.ts';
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
  /** The plain forwards, each with a line break before and after it. */
  forwards: string;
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

export interface Forward {
  name: string;
  file: string;
  anchor: string;
}

const NAME = '\\d*[A-Za-z_$.-][\\w$.-]*';
const FILE = '[\\w-]+\\.(?:stp|ifc)';
const FORWARD = `<(${NAME})>=<(${FILE})#(${NAME})>;\n`;
const FRAGMENT_NAME = new RegExp(`^${FILE}$`);
const ANCHOR_ADDRESS = new RegExp(`^${FILE}#${NAME}$`);
const HOLDING = /^IFCREL(AGGREGATES|NESTS|CONTAINEDINSPATIALSTRUCTURE|\w+ELEMENT)$/;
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
  const isMaster = (file: { uri: string } | undefined): boolean =>
    !!file && lastSegment(file.uri) === MASTERS[0];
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

export function masterSummary(resolver: Resolver, master: Master): Promise<MasterSummary> {
  return summarise(resolver, MASTER, master.uri, master);
}

/** The absolute address, with its anchor, that one of the master's anchors forwards to. */
export async function forwardOf(
  resolver: Resolver,
  master: Master,
  name: string,
): Promise<string | undefined> {
  const summary = await masterSummary(resolver, master);
  const found = forwardNamed(summary, name);
  const item = found
    ? { uri: `${found.file}#${found.anchor}` }
    : summary.anchors.find((each) => each.name === name)?.item;
  return is(item, 'uri') ? URL.parse(item.uri, master.uri)?.href : undefined;
}

/** Gives undefined for a name that is defined twice, as the resolver does. */
export function forwardNamed({ forwards }: MasterSummary, name: string): Forward | undefined {
  const start = `\n<${name}>=`;
  const at = forwards.indexOf(start);
  return at < 0 || forwards.includes(start, at + 1) ? undefined : forwardAt(forwards, at + 1);
}

/** The plain forwards, in the master's order. */
export function* forwardsOf({ forwards }: Pick<MasterSummary, 'forwards'>): Iterable<Forward> {
  for (const [, name = '', file = '', anchor = ''] of forwards.matchAll(new RegExp(FORWARD, 'g')))
    yield { name, file, anchor };
}

/** The plain forwards that lead into one fragment. */
export function forwardsInto({ forwards }: MasterSummary, file: string): Forward[] {
  const [found, mark] = [[] as Forward[], `>=<${file}#`];
  for (let at = forwards.indexOf(mark); at >= 0; at = forwards.indexOf(mark, at + 1))
    found.push(forwardAt(forwards, forwards.lastIndexOf('\n', at) + 1));
  return found;
}

function forwardAt(forwards: string, start: number): Forward {
  const [, name = '', file = '', anchor = ''] = forwards
    .slice(start, forwards.indexOf('\n', start))
    .split(/[<>=#]+/);
  return { name, file, anchor };
}

const MASTER: SummaryKind<MasterSummary> = {
  name: 'master',
  version: 2,
  async make(resolver, uri) {
    const { source, limits, encoding } = settingsOf(resolver);
    const stored = await source.open(new URL(uri));
    const bytes = await collect(stored.content.chunks());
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
      forwards: forwards + lines.join(''),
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
  make: async (resolver, uri) => hasSplitMark((await summarise(resolver, MASTER, uri)).header),
};

/** The line of an anchor that is a plain forward, or else ''. */
function plainForward({ name, item, tags }: Anchor): string {
  const line = is(item, 'uri') && Object.keys(tags).length === 0 ? `<${name}>=<${item.uri}>;\n` : '';
  return new RegExp(`^${FORWARD}$`).test(line) ? line : '';
}

/** Parses a master without the lines that are plain forwards, or whole if its ANCHOR section is laid out otherwise. */
async function readMaster(
  bytes: Buffer,
  options: ReadOptions,
): Promise<{ file: ExchangeFile; text: Buffer; forwards: string }> {
  const start = bytes.indexOf(ANCHORS_START) + ANCHORS_START.length;
  const end = bytes.indexOf('\nENDSEC;\n', start - 1) + 1;
  if (start >= ANCHORS_START.length && end > 0) {
    const section = bytes.toString('latin1', start - 1, end);
    const otherLine = new RegExp(`(?<=\n)(?!${FORWARD})[^\n]*\n`, 'g');
    const others = section.match(otherLine) ?? [];
    const text = Buffer.concat([
      bytes.subarray(0, start),
      Buffer.from(others.join(''), 'latin1'),
      bytes.subarray(end),
    ]);
    const file = await readFile(memoryContent(text), options);
    // A line that looks like a forward may stand within a string or a comment, unless each other line is one anchor.
    const { entries, close } = file.interface.layout.anchors;
    let offset = start;
    const isOneEach = others.every((line, at) => {
      offset += line.length;
      return entries[at]?.start === offset - line.length && entries[at].end >= offset - 1;
    });
    const isRepeated = ({ name }: Anchor): boolean => section.split(`\n<${name}>=`, 3).length > 2;
    if (
      isOneEach &&
      close === offset &&
      others.length <= MOST_OTHERS &&
      !file.interface.anchors.some(isRepeated)
    )
      return { file, text, forwards: section.replace(otherLine, '') };
  }
  return { file: await readFile(memoryContent(bytes), options), text: bytes, forwards: '\n' };
}
