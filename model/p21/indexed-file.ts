import type { Content } from '../content/content.ts';
import type { Limits } from '../limits.ts';
import { decodeInstance, markConstant } from './decode.ts';
import type { Finding } from './diagnostics.ts';
import { type FileInterface, type InterfaceData, interfaceFrom } from './file-interface.ts';
import { bucketOf, IndexRows, NO_TYPE, numberKey, ROW_BYTES } from './index-rows.ts';
import type { TextOptions } from './strings.ts';
import { canonicalId } from './tokens.ts';
import type { SignatureSection } from './trailer.ts';
import { type Instance, mapInstance } from './value.ts';

/** What a full read learns. The two tables are read by range, so they may be in memory or stored. */
export interface FileIndex {
  summary: {
    interface: InterfaceData;
    /** How many of the interface's findings lie before the data. They come first. */
    findingsBeforeData: number;
    types: Record<string, number>;
    signatures: SignatureSection[];
    textOptions: TextOptions;
    definedNames: Map<string, number>;
    typeNames: string[];
    bits: number;
    seed: number;
  };
  /** See `InstanceIndex`. */
  heads: Content;
  /** See `IndexRows`. */
  rows: Content;
}

export interface ExchangeFile {
  interface: FileInterface;
  instances: number;
  /** The number of instances of each type. */
  types: Record<string, number>;
  findings: Finding[];
  fatal?: Finding;
  signatures: SignatureSection[];
  /** The size of the index's tables. */
  indexBytes: number;
  /** Reads and decodes one instance. Undefined if it is absent, damaged or ambiguous. */
  instance(id: string): Promise<Instance | undefined>;
  /** In file order, with the complex instances that have such a part. */
  idsOfType(type: string): Promise<string[]>;
  /** At most `count` of them, or of all types, from a place in the file. `next` is the place at which there are more. */
  page(from: number, count: number, type?: string): Promise<{ ids: string[]; next?: number }>;
  /** Where an instance starts in the text. Undefined if `instance` would be. */
  offsetOf(id: string): Promise<number | undefined>;
  /** Brings the whole index into memory, for work on every instance. */
  table(): Promise<InstanceTable>;
}

/** A row per name that the file defines, in file order. Look-ups give -1 for a name that it does not. */
export interface InstanceTable {
  rows: IndexRows;
  count: number;
  /** Where the last row's statement ends in the text. */
  end: number;
  typeNames: string[];
  find(key: number): number;
  rowOf(id: string): number;
  idOf(row: number): string;
  decode(statement: Buffer): Instance | undefined;
}

const ROWS_PER_READ = 1 << 16;

/** The interface without what the data adds to its findings, which is about what reading it alone would give. */
export function interfaceAlone({ summary }: FileIndex): InterfaceData {
  const { fatal, findings, ...rest } = summary.interface;
  const own = findings.slice(0, summary.findingsBeforeData);
  return { ...rest, findings: own, ...(fatal && own.length === findings.length && { fatal }) };
}

export function openIndexed(
  text: Content,
  { summary, heads, rows }: FileIndex,
  limits: Limits,
): ExchangeFile {
  const { types, signatures, definedNames } = summary;
  const { findings, fatal } = summary.interface;

  const names = new Map([...definedNames].map(([name, key]) => [key, name]));
  const idOfKey = (key: number): string => `#${names.get(key) ?? key}`;

  function keyOf(id: string): number | undefined {
    const name = canonicalId(id);
    return numberKey(name) ?? definedNames.get(name.slice(1));
  }

  function decode(statement: Buffer): Instance | undefined {
    const instance = decodeInstance(statement, limits, summary.textOptions);
    return instance && mapInstance(instance, (leaf) => markConstant(leaf, definedNames));
  }

  async function readRows(first: number, count: number): Promise<IndexRows> {
    const bytes = await rows.read(first * ROW_BYTES, (first + count) * ROW_BYTES);
    return new IndexRows(aligned(bytes), bytes.length / ROW_BYTES);
  }

  async function instanceRow(id: string): Promise<IndexRows | undefined> {
    const key = keyOf(id);
    if (key === undefined) return undefined;
    const bucket = bucketOf(key, summary.bits, summary.seed);
    for (let next = (await heads.read(bucket * 4, bucket * 4 + 4)).readInt32LE() - 1; next >= 0; ) {
      const row = await readRows(next, 1);
      if (row.key(0) === key) return row.type(0) === NO_TYPE ? undefined : row;
      next = row.next(0);
    }
    return undefined;
  }

  async function page(from: number, count: number, type?: string): Promise<{ ids: string[]; next?: number }> {
    const wanted = summary.typeNames.map(
      (name) => name !== '' && (type === undefined || name === type || hasPart(name, type)),
    );
    const ids: string[] = [];
    for (let first = from, more = wanted.includes(true); more; first += ROWS_PER_READ) {
      const some = await readRows(first, ROWS_PER_READ);
      for (let row = 0; row < some.capacity; row++) {
        if (!wanted[some.type(row)]) continue;
        if (ids.length === count) return { ids, next: first + row };
        ids.push(idOfKey(some.key(row)));
      }
      more = some.capacity === ROWS_PER_READ;
    }
    return { ids };
  }

  return {
    interface: interfaceFrom(summary.interface),
    instances: Object.values(types).reduce((sum, count) => sum + count, 0),
    types,
    findings,
    ...(fatal && { fatal }),
    signatures,
    indexBytes: (heads.size ?? 0) + (rows.size ?? 0),

    async instance(id) {
      const row = await instanceRow(id);
      return row && decode(await text.read(row.start(0), row.end(0)));
    },

    offsetOf: async (id) => (await instanceRow(id))?.start(0),

    async table() {
      const { bits, seed, typeNames } = summary;
      const all = await readRows(0, (rows.size ?? 0) / ROW_BYTES);
      const buckets = new Int32Array(aligned(await heads.read(0, 4 * 2 ** bits)), 0, 2 ** bits);
      const find = (key: number): number => all.find(key, buckets[bucketOf(key, bits, seed)] as number);
      return {
        rows: all,
        count: all.capacity,
        end: all.capacity > 0 ? all.end(all.capacity - 1) : 0,
        typeNames,
        find,
        rowOf: (id) => find(keyOf(id) ?? Number.NaN),
        idOf: (row) => idOfKey(all.key(row)),
        decode,
      };
    },

    idsOfType: async (type) => (await page(0, Number.POSITIVE_INFINITY, type)).ids,
    page,
  };
}

/** Each of a population's files is asked about many types, so most names are dismissed without being split. */
function hasPart(typeName: string, entity: string): boolean {
  return typeName.includes(entity) && typeName.split('+').includes(entity);
}

/** A buffer that starts with these bytes, as typed arrays need. They are copied only if need be. */
export function aligned(bytes: Buffer): ArrayBuffer {
  return (bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
}
