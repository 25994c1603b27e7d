import { LRUCache } from 'lru-cache';

/** How long a large reading stays after its last use. */
const LARGE_READING_MS = 10_000;

/**
 * What has been read lately, within a budget. A reading that takes over half of it stays only while it is in use, and
 * may then take more than all of it, since to keep it out would load it for each request.
 */
export class Readings<Reading extends object> {
  readonly #recent: LRUCache<string, Reading>;
  readonly #bytesOf: (reading: Reading) => number;

  constructor(mostBytes: number, bytesOf: (reading: Reading) => number) {
    this.#recent = new LRUCache({ maxSize: Math.ceil(mostBytes), ttlAutopurge: true, updateAgeOnGet: true });
    this.#bytesOf = bytesOf;
  }

  get(key: string): Reading | undefined {
    return this.#recent.get(key);
  }

  set(key: string, reading: Reading): void {
    const [bytes, { maxSize }] = [this.#bytesOf(reading), this.#recent];
    const ttl = bytes > maxSize / 2 ? LARGE_READING_MS : 0;
    this.#recent.set(key, reading, { size: Math.min(bytes, maxSize), ttl });
  }
}
