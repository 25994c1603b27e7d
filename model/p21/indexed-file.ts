import type { Content } from '../content/content.ts';
import type { Limits } from '../limits.ts';
import { decodeInstance, markConstant } from './decode.ts';
import type { Finding } from './diagnostics.ts';
import { bucketOf, IndexRows, NO_TYPE, numberKey, ROW_BYTES } from './index-rows.ts';
import type { FileInterface } from './read.ts';
import type { TextOptions } from './strings.ts';
import { canonicalId } from './tokens.ts';
import type { SignatureSection } from './trailer.ts';
import { type Instance, mapInstance } from './value.ts';

/** What a full read learns. The two tables are read by range, so they may be in memory or stored. */
export interface FileIndex {
  summary: {
    interface: FileInterface;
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
  /** Instances per type. */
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
}

const ROWS_PER_READ = 1 << 16;

export function openIndexed(
  text: Content,
  { summary, heads, rows }: FileIndex,
  limits: Limits,
): ExchangeFile {
  const { types, signatures, definedNames } = summary;
  const { findings, fatal } = summary.interface;

  async function readRows(first: number, count: number): Promise<IndexRows> {
    // Copied, because typed arrays need an aligned buffer.
    return new IndexRows(
      new Uint8Array(await rows.read(first * ROW_BYTES, (first + count) * ROW_BYTES)).buffer,
    );
  }

  async function findRow(key: number): Promise<IndexRows | undefined> {
    const bucket = bucketOf(key, summary.bits, summary.seed);
    for (let next = (await heads.read(bucket * 4, bucket * 4 + 4)).readInt32LE() - 1; next >= 0; ) {
      const row = await readRows(next, 1);
      if (row.key(0) === key) return row;
      next = row.next(0);
    }
    return undefined;
  }

  return {
    interface: summary.interface,
    instances: Object.values(types).reduce((sum, count) => sum + count, 0),
    types,
    findings,
    ...(fatal && { fatal }),
    signatures,
    indexBytes: (heads.size ?? 0) + (rows.size ?? 0),

    async instance(id) {
      const name = canonicalId(id);
      const key = numberKey(name) ?? definedNames.get(name.slice(1));
      const row = key === undefined ? undefined : await findRow(key);
      if (!row || row.type(0) === NO_TYPE) return undefined;
      const instance = decodeInstance(await text.read(row.start(0), row.end(0)), limits, summary.textOptions);
      return instance && mapInstance(instance, (leaf) => markConstant(leaf, definedNames));
    },

    async idsOfType(type) {
      const wanted = summary.typeNames.map((name) => name !== '' && name.split('+').includes(type));
      const names = new Map([...definedNames].map(([name, key]) => [key, name]));
      const ids: string[] = [];
      for (let first = 0, more = wanted.includes(true); more; first += ROWS_PER_READ) {
        const page = await readRows(first, ROWS_PER_READ);
        for (let row = 0; row < page.capacity; row++) {
          if (wanted[page.type(row)]) ids.push(`#${names.get(page.key(row)) ?? page.key(row)}`);
        }
        more = page.capacity === ROWS_PER_READ;
      }
      return ids;
    },
  };
}
