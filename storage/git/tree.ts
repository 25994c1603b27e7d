import { hash } from 'node:crypto';
import { decodeName, encodeName, onlyLookalike } from './names.ts';

export interface TreeEntry {
  id: string;
  kind: 'file' | 'folder';
}

export interface TreeGroup {
  /** A hash of the group's entries. */
  key: string;
  entries(): Iterable<[string, TreeEntry]>;
}

const ID_BYTES = 20;
const [SPACE, SLASH] = [0x20, 0x2f];
/** On average, this many entries make a group. */
const GROUP_SIZE = 128;

/**
 * A folder as git stores it: a mode, a space, a name, a null and an id for each entry, sorted by name. It stays in
 * that form, so that finding one of many files decodes no other. Submodules are left out.
 */
export class Tree {
  readonly #bytes: Buffer;
  /** Where each entry starts, and where the last one ends. */
  readonly #starts: Uint32Array;
  #groups: TreeGroup[] | undefined;

  constructor(bytes: Buffer) {
    const starts = [0];
    for (let at = 0; at < bytes.length; starts.push(at)) {
      while (bytes[at] !== 0 && at < bytes.length) at++;
      at += 1 + ID_BYTES;
    }
    this.#bytes = bytes;
    this.#starts = Uint32Array.from(starts);
  }

  get byteLength(): number {
    return this.#bytes.length + this.#starts.byteLength;
  }

  get(name: string): TreeEntry | undefined {
    return this.#find(name) ?? this.#find(onlyLookalike(name, this.keys()));
  }

  *keys(): Iterable<string> {
    for (const [name] of this) yield name;
  }

  [Symbol.iterator](): Iterator<[string, TreeEntry]> {
    return this.#entries(0, this.#starts.length - 1);
  }

  /** Counts the entries without decoding them. A folder is whatever git would descend into, however odd its mode. */
  census(): { entries: number; nameBytes: number; folders: { id: string; nameBytes: number }[] } {
    const [bytes, starts, folders] = [this.#bytes, this.#starts, [] as { id: string; nameBytes: number }[]];
    let total = 0;
    for (let place = 1; place < starts.length; place++) {
      let [at, mode] = [starts[place - 1] as number, 0];
      const end = starts[place] as number;
      for (; at < end && bytes[at] !== SPACE; at++) mode = (mode << 3) | ((bytes[at] as number) & 7);
      const nameBytes = end - ID_BYTES - at - 2;
      total += nameBytes;
      if ((mode & 0o170000) === 0o40000)
        folders.push({ id: bytes.toString('hex', end - ID_BYTES, end), nameBytes });
    }
    return { entries: starts.length - 1, nameBytes: total, folders };
  }

  /** A group ends at certain names, so that adding, changing or removing a file leaves the other groups as they are. */
  groups(): TreeGroup[] {
    if (this.#groups) return this.#groups;
    const [bytes, starts, groups] = [this.#bytes, this.#starts, [] as TreeGroup[]];
    for (let [first, next] = [0, 1]; next < starts.length; next++) {
      let mixed = 0;
      for (let at = starts[next - 1] as number; bytes[at] !== 0; at++)
        mixed = Math.imul(mixed ^ (bytes[at] as number), 0x9e3779b1) ^ (mixed >>> 15);
      if ((mixed >>> 8) % GROUP_SIZE !== 0 && next < starts.length - 1) continue;
      const [from, to] = [first, next];
      groups.push({
        key: hash('sha256', bytes.subarray(starts[from], starts[to]), 'base64'),
        entries: () => this.#entries(from, to),
      });
      first = next;
    }
    this.#groups = groups;
    return groups;
  }

  /** Git sorts a folder as if its name ended in a slash. */
  #find(name: string | undefined): TreeEntry | undefined {
    if (name === undefined) return undefined;
    const asFile = encodeName(name);
    for (const wanted of [asFile, Buffer.concat([asFile, Buffer.of(SLASH)])])
      for (let [low, high] = [0, this.#starts.length - 1]; low < high; ) {
        const middle = (low + high) >> 1;
        const { name: found, entry } = this.#at(middle);
        const order = wanted.compare(
          entry?.kind === 'folder' ? Buffer.concat([found, Buffer.of(SLASH)]) : found,
        );
        if (order === 0) return decodeName(found) === name ? entry : undefined;
        if (order < 0) high = middle;
        else low = middle + 1;
      }
    return undefined;
  }

  *#entries(first: number, end: number): Generator<[string, TreeEntry]> {
    for (let place = first; place < end; place++) {
      const { name, entry } = this.#at(place);
      if (entry) yield [decodeName(name), entry];
    }
  }

  #at(place: number): { name: Buffer; entry: TreeEntry | undefined } {
    const [bytes, start, end] = [
      this.#bytes,
      this.#starts[place] as number,
      this.#starts[place + 1] as number,
    ];
    const space = bytes.indexOf(SPACE, start);
    const mode = Number.parseInt(bytes.toString('latin1', start, space), 8);
    const id = bytes.toString('hex', end - ID_BYTES, end);
    return {
      name: bytes.subarray(space + 1, end - ID_BYTES - 1),
      entry: mode === 0o160000 ? undefined : { id, kind: mode === 0o40000 ? 'folder' : 'file' },
    };
  }
}
