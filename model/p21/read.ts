import { borrowChunks, type Content, collect, memoryContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { defaultLimits, type Limits, raiseLimit } from '../limits.ts';
import { decodeInstance, markConstant } from './decode.ts';
import { describeFinding, isError, locate, warning } from './diagnostics.ts';
import { checkEntityNames } from './entity-names.ts';
import type { Entries } from './entries.ts';
import {
  entriesOf,
  type FileInterface,
  type InterfaceData,
  interfaceFrom,
  unpack,
} from './file-interface.ts';
import { level } from './header.ts';
import { headerFaults } from './header-rules.ts';
import { NO_TYPE, ROW_BYTES } from './index-rows.ts';
import { type ExchangeFile, type FileIndex, openIndexed } from './indexed-file.ts';
import type { InstanceIndex } from './instance-index.ts';
import { requiredLevel } from './levels.ts';
import { checkAnchors, checkDangling, checkRepeats } from './name-rules.ts';
import { type Packers, Scanner } from './scan.ts';
import { canonicalEncoding, type TextOptions } from './strings.ts';
import { type ExchangeStructure, type Instance, type Interface, mapEntry, mapInstance } from './value.ts';

export type { ExchangeFile, FileInterface };

export interface ReadOptions {
  /** The encoding of raw text that is not UTF-8. */
  encoding?: string | undefined;
  limits?: Limits | undefined;
  /** Called with the count of bytes read so far. */
  onProgress?: ((bytes: number) => void) | undefined;
}

interface Scan {
  scanner: Scanner;
  limits: Limits;
  textOptions: TextOptions;
  decode(bytes: Buffer): Instance | undefined;
}

/** Reads the header, anchors and references, and stops before the data. */
export async function readInterface(text: Content, options: ReadOptions = {}): Promise<FileInterface> {
  // Only the data can tell whether `#NAME` in an anchor is a constant or one of the draft's instances.
  const namesUndecided = ({ uses }: Scanner): boolean => [...uses.dangling()].some(([key]) => key < 0);
  return interfaceFrom((await conclude(text, await scan(text, options, namesUndecided))).data);
}

/** Checks every token and indexes every instance. Values are decoded only when asked for. */
export async function readFile(text: Content, options: ReadOptions = {}): Promise<ExchangeFile> {
  return openIndexed(text, await indexFile(text, options), options.limits ?? defaultLimits);
}

/** The work of `readFile`, in a form that can be stored. */
export async function indexFile(text: Content, options: ReadOptions = {}): Promise<FileIndex> {
  const scanned = await scan(text, options, ({ index }) => {
    index.reserveFor(text.size ?? 0);
    return true;
  });
  const { data, beforeData } = await conclude(text, scanned);
  const { index, signatures } = scanned.scanner;
  const { typeNames, bits, seed } = index;
  return {
    summary: {
      interface: data,
      findingsBeforeData: beforeData,
      types: countTypes(index),
      signatures,
      textOptions: scanned.textOptions,
      definedNames: index.definedNames(),
      typeNames,
      bits,
      seed,
    },
    heads: memoryContent(new Uint8Array(index.heads.buffer)),
    rows: memoryContent(new Uint8Array(index.rows.buffer, 0, index.count * ROW_BYTES)),
  };
}

/** A whole file as objects. Throws if it has an error, because the result would lack something. */
export async function readStructure(content: Content, options: ReadOptions = {}): Promise<ExchangeStructure> {
  const { structureBytes } = options.limits ?? defaultLimits;
  const bytes = await collect(content.chunks(0, structureBytes + 1));
  if (bytes.length > structureBytes) {
    throw new Failure(
      'limit',
      `The file is larger than ${structureBytes} bytes. ${raiseLimit('structureBytes')}`,
    );
  }
  const text = memoryContent(bytes);
  const scanned = await scan(text, options, () => true);
  const { header, anchors, references, findings } = interfaceFrom((await conclude(text, scanned)).data);
  const firstError = findings.find(isError);
  if (firstError) throw new Failure('unreadable', describeFinding(firstError));
  const { index, dataSections } = scanned.scanner;
  const definedNames = index.definedNames();
  const data = dataSections.map(({ parameters, firstRow }, at) => {
    const instances: Instance[] = [];
    for (let row = firstRow; row < (dataSections[at + 1]?.firstRow ?? index.count); row++) {
      const instance = scanned.decode(bytes.subarray(index.rows.start(row), index.rows.end(row)));
      if (instance) instances.push(mapInstance(instance, (leaf) => markConstant(leaf, definedNames)));
    }
    return { parameters, instances };
  });
  return { header, anchors, references, data };
}

async function scan(
  text: Content,
  options: ReadOptions,
  wantsData: (scanner: Scanner) => boolean,
  legacy = false,
): Promise<Scan> {
  const limits = options.limits ?? defaultLimits;
  const textOptions = { encoding: options.encoding && canonicalEncoding(options.encoding), legacy };
  const scanner = new Scanner(limits, textOptions, wantsData);
  let bytes = 0;
  for await (const chunk of borrowChunks(text)) {
    bytes += chunk.length;
    if ((text.size ?? bytes) > limits.fileBytes) {
      throw new Failure(
        'limit',
        `The file is larger than ${limits.fileBytes} bytes. ${raiseLimit('fileBytes')}`,
      );
    }
    await scanner.index.expect(chunk.length);
    scanner.feed(chunk);
    options.onProgress?.(bytes);
    if (scanner.done) break;
  }
  // Nothing may still be writing to the index's memory once that is handed on.
  await scanner.index.expect(Number.POSITIVE_INFINITY);
  scanner.finish();
  // Short GBK or Shift-JIS text can be valid UTF-8 by chance. Once the file has shown that it is not
  // UTF-8, such strings are read again in the encoding that was named.
  if (!legacy && textOptions.encoding && scanner.sawLegacyText && scanner.utf8At >= 0) {
    return scan(text, options, wantsData, true);
  }
  return {
    scanner,
    limits,
    textOptions,
    decode: (statement) => decodeInstance(statement, limits, textOptions),
  };
}

/** `beforeData` is how many of the findings, which are in the order of the file, come before its data. */
async function conclude(text: Content, scanned: Scan): Promise<{ data: InterfaceData; beforeData: number }> {
  const { scanner, textOptions } = scanned;
  const { layout, log, fatal, packers } = scanner;
  const { header } = scanner.interface;
  const listed = { ...scanner.interface, layout, findings: [] };
  const read = await (packers
    ? keepPacked(listed, packers, text, scanned)
    : keepListed(listed, text, scanned));

  if (!fatal) {
    const offsets = layout.header.entries.map(({ start }) => start);
    for (const fault of headerFaults(header, offsets)) log.add(fault);
    checkLevel(tellingPart(read), scanner);
    if (scanner.reachedEnd) {
      checkDangling(scanner);
      checkEntityNames(scanner);
    }
  }
  const faults = fatal ? [...log.faults(), fatal] : log.faults();
  const findings = await locate(text, faults, textOptions);
  const last = findings.at(-1);
  return {
    data: { ...read, findings, ...(fatal && last && { fatal: last }) },
    beforeData: faults.filter(({ offset }) => offset < scanner.dataStart).length,
  };
}

/** Leaves out the entries whose names are ambiguous, and tells constants from instances. */
async function keepListed(
  read: InterfaceData,
  text: Content,
  { scanner, decode }: Scan,
): Promise<InterfaceData> {
  const [{ index, log }, { anchors, references, layout }] = [scanner, read];
  const ambiguousAnchors = checkAnchors(entriesOf(read).anchors, log);
  const ambiguousKeys = await checkRepeats(scanner, text, decode);
  const keptAnchors = anchors.map(({ name }) => !ambiguousAnchors.has(name));
  const keptReferences = references.map(({ id }) => !ambiguousKeys.has(index.keyOf(id)));
  layout.anchors.entries = layout.anchors.entries.filter((_, at) => keptAnchors[at]);
  layout.references.entries = layout.references.entries.filter((_, at) => keptReferences[at]);
  const definedNames = index.definedNames();
  return {
    ...read,
    anchors: anchors
      .filter((_, at) => keptAnchors[at])
      .map((entry) => mapEntry(entry, (leaf) => markConstant(leaf, definedNames))),
    references: references.filter((_, at) => keptReferences[at]),
  };
}

/** Does for a packed interface what `keepListed` does for another. */
async function keepPacked(
  read: InterfaceData,
  packers: Packers,
  text: Content,
  scanned: Scan,
): Promise<InterfaceData> {
  const { scanner, limits, textOptions, decode } = scanned;
  const { index, log } = scanner;
  const all = {
    anchors: await packers.anchors.finish(text),
    references: await packers.references.finish(text),
    nesting: limits.nesting,
    textOptions,
    definedNames: index.definedNames(),
  };
  const entries = unpack(all);
  const anchors = entries.anchors.without(checkAnchors(entries.anchors, log));
  const ambiguousKeys = [...(await checkRepeats(scanner, text, decode))];
  const references = entries.references.without(
    new Set(ambiguousKeys.map((key) => index.idOf(key).slice(1))),
  );
  return { ...read, packed: { ...all, anchors, references } };
}

/** As much of an interface as decides its level. Of a long one that is a few entries. */
function tellingPart(file: InterfaceData): Interface {
  if (!file.packed) return file;
  const [{ anchors, references }, none] = [unpack(file.packed), { header: [], anchors: [], references: [] }];
  const telling = <Entry>(entries: Entries<Entry>, part: 'anchors' | 'references'): Entry[] => {
    const needsValues = entries
      .mayHave('values')
      .filter(({ entry }) => requiredLevel({ ...none, [part]: [entry] }) === '4;3');
    return [...entries.from(0).take(1), ...needsValues.take(1)].map(({ entry }) => entry);
  };
  return {
    header: file.header,
    anchors: telling(anchors, 'anchors'),
    references: telling(references, 'references'),
  };
}

function checkLevel(file: Interface, { log, layout, utf8At }: Scanner): void {
  const declared = level(file);
  const required = requiredLevel(file);
  const report = (what: string, needed: string, offset: number): void =>
    log.add(
      warning(
        'level-too-low',
        `${what} level ${needed}, but FILE_DESCRIPTION says '${declared}'. Raise it.`,
        offset,
      ),
    );
  if (required > '2;1' && declared < required)
    report('The interface needs', required, layout.header.entries[0]?.start ?? 0);
  if (utf8At >= 0 && declared < '4;1') report('Raw UTF-8 text needs', '4;1', utf8At);
}

function countTypes({ typeNames, typeCounts: counts }: InstanceIndex): Record<string, number> {
  const entries = typeNames.map((name, type): [string, number] => [name, counts[type] as number]);
  return Object.fromEntries(
    entries
      .filter(([, instances], type) => type !== NO_TYPE && instances > 0)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}
