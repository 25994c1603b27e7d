import { returnBuffer, takeBuffer } from '../content/buffer-pool.ts';
import type { Interface } from '../p21/value.ts';
import { FILE_END, writeInterface } from '../p21/write.ts';
import { type InstanceGraph, LINK } from './graph.ts';

const CHUNK_BYTES = 256 * 1024;
/** The longest name of an instance is `#` and ten digits. */
const NAME_BYTES = 11;

/** Writes nodes of a graph as files. */
export class GraphWriter {
  /** The instance number of each node in the file being written. */
  readonly numbers: Int32Array;
  readonly #graph: InstanceGraph;
  readonly #typeNames: Buffer[];

  constructor(graph: InstanceGraph, numbers: Int32Array = new Int32Array(graph.size)) {
    this.numbers = numbers;
    this.#graph = graph;
    this.#typeNames = graph.typeNames.map((name) => Buffer.from(name));
  }

  /**
   * `renumber` is called after each pause, in case another file was written meanwhile. A chunk that is
   * `lent` stays valid only until the next is asked for.
   */
  *file(head: Interface, nodes: Int32Array, lent: boolean, renumber = (): void => {}): Iterable<Buffer> {
    yield Buffer.from(`${writeInterface(head)}DATA;\n`);
    for (let first = 0; first < nodes.length; ) {
      const { end, bytes } = this.#batch(nodes, first);
      const chunk = lent ? takeBuffer(bytes) : Buffer.allocUnsafe(bytes);
      renumber();
      yield chunk.subarray(0, this.#statements(nodes.subarray(first, end), chunk));
      if (lent) returnBuffer(chunk);
      first = end;
    }
    yield Buffer.from(`ENDSEC;\n${FILE_END}`);
  }

  #batch(nodes: Int32Array, first: number): { end: number; bytes: number } {
    let end = first;
    let bytes = 0;
    while (end < nodes.length && bytes < CHUNK_BYTES) bytes += this.#mostBytes(nodes[end++] as number);
    return { end, bytes };
  }

  #statements(nodes: Int32Array, output: Buffer): number {
    let length = 0;
    for (let at = 0; at < nodes.length; at++) length = this.#statement(nodes[at] as number, output, length);
    return length;
  }

  #mostBytes(node: number): number {
    const { textStarts, linkStarts, types } = this.#graph;
    const names = 1 + (linkStarts[node + 1] as number) - (linkStarts[node] as number);
    const text = (textStarts[node + 1] as number) - (textStarts[node] as number);
    return text + names * NAME_BYTES + (this.#typeNames[types[node] as number] as Buffer).length + 5;
  }

  #statement(node: number, output: Buffer, from: number): number {
    const graph = this.#graph;
    const { text, links } = graph;
    const { numbers } = this;
    const complex = graph.isComplex(node);
    let to = writeName(numbers[node] as number, output, from);
    output[to++] = 0x3d;
    if (complex) output[to++] = 0x28;
    else {
      const type = this.#typeNames[graph.types[node] as number] as Buffer;
      for (let at = 0; at < type.length; at++) output[to++] = type[at] as number;
    }
    let link = graph.linkStarts[node] as number;
    for (
      let at = graph.textStarts[node] as number, end = graph.textStarts[node + 1] as number;
      at < end;
      at++
    ) {
      const byte = text[at] as number;
      if (byte === LINK) to = writeName(numbers[links[link++] as number] as number, output, to);
      else output[to++] = byte;
    }
    if (complex) output[to++] = 0x29;
    output[to++] = 0x3b;
    output[to++] = 0x0a;
    return to;
  }
}

function writeName(number: number, output: Buffer, from: number): number {
  output[from] = 0x23;
  let end = from + 2;
  for (let bound = 10; bound <= number; bound *= 10) end++;
  for (let at = end - 1, rest = number; at > from; at--) {
    const tens = (rest / 10) | 0;
    output[at] = 0x30 + rest - tens * 10;
    rest = tens;
  }
  return end;
}
