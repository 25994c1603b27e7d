/**
 * The plain forwards of a master, which are lines such as `<bolt>=<bolt.stp#bolt>;`. A large master has millions, so
 * they are kept as compressed slices of text, and only a slice that has what is asked for is expanded.
 */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { hashOfText } from '../graph/hash.ts';

export interface Forward {
  name: string;
  file: string;
  anchor: string;
}

interface Slice {
  compressed: Buffer;
  /** A hash of each line's name. */
  names: Float64Array;
  /** The files that the lines lead into, each once. */
  files: string[];
}

/** This is plain data, which can be stored as it is. */
export type PackedForwards = Slice[];

const SLICE_BYTES = 64 * 1024;
const LINE = /<([^>]*)>=<([^#]*)#([^>]*)>;\n/g;

/** Whole lines, a few at a time, so that a long text never becomes one string. */
export function* slicesOf(
  bytes: Buffer,
  from = 0,
  to = bytes.length,
): Iterable<{ start: number; text: string }> {
  for (let start = from; start < to; ) {
    const end = bytes.indexOf('\n', Math.min(start + SLICE_BYTES, to - 1)) + 1;
    yield { start, text: bytes.toString('latin1', start, end) };
    start = end;
  }
}

/** `lines` are plain forwards, each with its line break. */
export function packForwards(lines: Buffer): PackedForwards {
  return Array.from(slicesOf(lines), ({ start, text }) => {
    const [names, files] = [[] as number[], new Set<string>()];
    for (const [, name = '', file = ''] of text.matchAll(LINE)) {
      names.push(hashOfName(name));
      files.add(file);
    }
    return {
      // These are copies, because a part of a buffer or of a string keeps the whole of it in memory.
      compressed: Buffer.from(deflateRawSync(lines.subarray(start, start + text.length), { level: 1 })),
      files: structuredClone([...files]),
      names: Float64Array.from(names),
    };
  });
}

/** All of them, in their order. */
export function* unpackForwards(slices: PackedForwards): Generator<Forward> {
  for (const { compressed, files } of slices) {
    // Callers keep the names of files, and these hold on to no text.
    const lasting = new Map(files.map((file) => [file, file]));
    for (const [, name = '', file = '', anchor = ''] of inflateRawSync(compressed)
      .toString('latin1')
      .matchAll(LINE))
      yield { name, file: lasting.get(file) as string, anchor };
  }
}

export function forwardsNamed(slices: PackedForwards, name: string): Forward[] {
  const hash = hashOfName(name);
  return unpackForwards(slices.filter(({ names }) => names.includes(hash)))
    .filter((forward) => forward.name === name)
    .toArray();
}

export function forwardsLeadingInto(slices: PackedForwards, wanted: Set<string>): Forward[] {
  return unpackForwards(slices.filter(({ files }) => files.some((file) => wanted.has(file))))
    .filter(({ file }) => wanted.has(file))
    .toArray();
}

/** Sorted hashes show this in far less memory than a set of names would. */
export function mayRepeatAName(slices: PackedForwards): boolean {
  const all = new Float64Array(slices.reduce((count, { names }) => count + names.length, 0));
  let filled = 0;
  for (const { names } of slices) {
    all.set(names, filled);
    filled += names.length;
  }
  return all.sort().some((hash, at) => hash === all[at + 1]);
}

function hashOfName(name: string): number {
  const [high, low] = hashOfText(name);
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
