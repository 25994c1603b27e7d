/** Keeps summaries in memory and, if it is told where, on disk. */
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { SummaryStore } from '../resolve/resolver.ts';

const CHECKSUM_BYTES = 4;
/** What a command keeps in memory. */
const OWN_BYTES = 128 * 2 ** 20;
/** Roughly what an entry takes in memory besides its own bytes. */
const ENTRY_BYTES = 400;
/** A summary on disk that would take more than this share of the memory stays there only while it is in use. */
const LARGEST_SHARE = 1 / 4;

/** Gives the file for a summary, or undefined for one that is to stay in memory. */
export type SummaryPaths = (scope: string, key: string) => string | undefined;

/**
 * Several threads and processes may share the files. They are small and many, so they are read without a pause
 * and written without waiting for the disk. One that a crash has torn fails its checksum, and is made again.
 */
export class Summaries implements SummaryStore {
  readonly #recent: LRUCache<string, object>;
  readonly #large = new LRUCache<string, WeakRef<object>>({ max: 100 });
  /** Callers hold a part of what is stored, and through this that part keeps the whole alive. */
  readonly #wholes = new WeakMap<object, object>();
  readonly #pathOf: SummaryPaths;

  constructor(memoryBytes: number, pathOf: SummaryPaths = () => undefined) {
    this.#recent = new LRUCache({ maxSize: Math.max(1, Math.ceil(memoryBytes)) });
    this.#pathOf = pathOf;
  }

  get(scope: string, key: string, isSwept = false): object | undefined {
    const known = this.#recent.get(scope + key) ?? this.#large.get(scope + key)?.deref();
    const path = known === undefined ? this.#pathOf(scope, key) : undefined;
    if (path === undefined) return known;
    try {
      const file = readFileSync(path);
      const bytes = file.subarray(CHECKSUM_BYTES);
      if (file.readUInt32LE() !== crc32(bytes)) return undefined;
      const value: object = deserialize(bytes);
      if (!isSwept) this.#hold(scope + key, value, bytes.length, true);
      return value;
    } catch {
      return undefined;
    }
  }

  set(scope: string, key: string, value: object, isSwept = false): void {
    const [bytes, path] = [serialize(value), this.#pathOf(scope, key)];
    const isOnDisk = path !== undefined && wasWritten(path, bytes);
    if (!isOnDisk || !isSwept) this.#hold(scope + key, value, bytes.length, isOnDisk);
  }

  #hold(name: string, value: object, bytes: number, isOnDisk: boolean): void {
    if (!isOnDisk || bytes <= this.#recent.maxSize * LARGEST_SHARE) {
      this.#recent.set(name, value, { size: bytes + ENTRY_BYTES });
      return;
    }
    this.#large.set(name, new WeakRef(value));
    for (const part of Object.values(value)) if (part instanceof Object) this.#wholes.set(part, value);
  }
}

function wasWritten(path: string, bytes: Buffer): boolean {
  const [staging, checksum] = [`${path}.${randomUUID()}.partial`, Buffer.alloc(CHECKSUM_BYTES)];
  checksum.writeUInt32LE(crc32(bytes));
  try {
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(staging, 'w');
    try {
      for (const part of [checksum, bytes]) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    renameSync(staging, path);
    return true;
  } catch {
    // A full or read-only disk costs time later, and must not fail the question that has just been answered.
    if (existsSync(staging)) rmSync(staging, { force: true });
    return false;
  }
}

/** A store for one person's commands. Without a folder it lasts for one operation. */
export function localSummaries(folder?: string): Summaries {
  // A file's name is in hexadecimal digits, because some file systems ignore capitals.
  const pathOf: SummaryPaths = (_, key) =>
    folder && join(folder, 'summaries', Buffer.from(key, 'base64url').toString('hex'));
  return new Summaries(OWN_BYTES, pathOf);
}
