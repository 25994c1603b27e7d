import { Failure } from '../failure.ts';
import { NO_TYPE } from '../p21/index-rows.ts';

/** Stands in a node's text for its next link. Canonical text has no other control character. */
export const LINK = 1;
export const NO_NODE = -1;

const OPEN = 0x28;

/**
 * The instances of a whole model, from any number of files, as numbered nodes in flat arrays.
 *
 * A node's text is its record as the writer would spell it, without its name, without a simple
 * instance's type, and with `LINK` for each instance that it uses. So two nodes mean the same exactly
 * when their types, texts and links do. A node of `NO_TYPE` is no instance: a link to it dangles.
 *
 * Links between files are resolved before a graph is made, so a link here is just one instance's use of another.
 * To read a node's attributes, see `records.ts`.
 */
export class InstanceGraph {
  size = 0;
  readonly typeNames: string[] = [''];
  types = new Int32Array(0);
  text: Buffer = Buffer.alloc(0);
  /** Node `n` has the text from `textStarts[n]` to `textStarts[n + 1]`, and its links likewise. */
  textStarts = new Uint32Array(1);
  links = new Int32Array(0);
  linkStarts = new Uint32Array(1);
  /** By type, its entities. A complex instance has several. */
  readonly #entities: string[][] = [[]];
  readonly #typeNumbers = new Map([['', NO_TYPE]]);

  typeNumber(name: string): number {
    let number = this.#typeNumbers.get(name);
    if (number === undefined) {
      number = this.typeNames.push(name) - 1;
      this.#entities.push(name.split('+'));
      this.#typeNumbers.set(name, number);
    }
    return number;
  }

  /** Makes room for this much more. Pages that are never written are never resident. */
  reserve(nodes: number, textBytes: number, links: number): void {
    const { size } = this;
    if (size + nodes > this.types.length) {
      const capacity = Math.ceil((size + nodes) * 1.25);
      this.types = moved(this.types, size, new Int32Array(capacity));
      this.textStarts = moved(this.textStarts, size + 1, new Uint32Array(capacity + 1));
      this.linkStarts = moved(this.linkStarts, size + 1, new Uint32Array(capacity + 1));
    }
    const textEnd = this.textStarts[size] as number;
    const linksEnd = this.linkStarts[size] as number;
    if (textEnd + Math.min(textBytes, 2 ** 24) >= 2 ** 32)
      throw new Failure(
        'limit',
        'The model is too large to hold at once. Work on one sub-assembly at a time.',
      );
    if (textEnd + textBytes > this.text.length)
      this.text = moved(this.text, textEnd, Buffer.allocUnsafeSlow(Math.ceil((textEnd + textBytes) * 1.25)));
    if (linksEnd + links > this.links.length)
      this.links = moved(this.links, linksEnd, new Int32Array(Math.ceil((linksEnd + links) * 1.25)));
  }

  /** Ends the node whose text and links have been written, and gives its number. */
  close(type: number, textEnd: number, linksEnd: number): number {
    const node = this.size++;
    this.types[node] = type;
    this.textStarts[node + 1] = textEnd;
    this.linkStarts[node + 1] = linksEnd;
    return node;
  }

  add(type: number, text = '', links: number[] = []): number {
    this.reserve(1, text.length, links.length);
    const [textEnd, linksEnd] = [this.textStarts[this.size] as number, this.linkStarts[this.size] as number];
    this.text.write(text, textEnd, 'latin1');
    this.links.set(links, linksEnd);
    return this.close(type, textEnd + text.length, linksEnd + links.length);
  }

  /** Gives nodes other texts and links, none shorter than it was. Every node keeps its number. */
  enlarge(changes: Map<number, { text: string; links: number[] }>): void {
    const nodes = [...changes].sort(([a], [b]) => b - a);
    const growth = (starts: Uint32Array, node: number, length: number): number =>
      length - ((starts[node + 1] as number) - (starts[node] as number));
    const total = (starts: Uint32Array, part: 'text' | 'links'): number =>
      nodes.reduce((sum, [node, change]) => sum + growth(starts, node, change[part].length), 0);
    this.reserve(0, total(this.textStarts, 'text'), total(this.linkStarts, 'links'));
    for (const [part, starts] of [
      ['text', this.textStarts],
      ['links', this.linkStarts],
    ] as const) {
      // From the end backwards, each stretch between two changed nodes moves up by the growth before it.
      let [shift, last, end] = [total(starts, part), this.size, starts[this.size] as number];
      for (const [node, change] of nodes) {
        const [next, grown] = [starts[node + 1] as number, growth(starts, node, change[part].length)];
        this[part].copyWithin(next + shift, next, end);
        for (let later = node + 1; later <= last; later++) (starts[later] as number) += shift;
        [shift, last, end] = [shift - grown, node, starts[node] as number];
        if (part === 'text') this.text.write(change.text, end + shift, 'latin1');
        else this.links.set(change.links, end + shift);
      }
    }
  }

  typeOf(node: number): string {
    return this.typeNames[this.types[node] ?? NO_TYPE] as string;
  }

  isInstance(node: number): boolean {
    return (this.types[node] ?? NO_TYPE) !== NO_TYPE;
  }

  /** Whether the node's type, or one of its parts' types, matches. */
  is(node: number, type: RegExp): boolean {
    return matches(this.#entities[this.types[node] ?? NO_TYPE] as string[], type);
  }

  /** By the number of each type, 1 if `is` holds for its instances. */
  typesLike(type: RegExp): Uint8Array {
    return new Uint8Array(this.#entities.map((entities) => Number(matches(entities, type))));
  }

  nodesOf(type: RegExp): number[] {
    const wanted = this.typesLike(type);
    const { types } = this;
    const nodes: number[] = [];
    for (let node = 0, end = wanted.includes(1) ? this.size : 0; node < end; node++)
      if (wanted[types[node] as number] === 1) nodes.push(node);
    return nodes;
  }

  textOf(node: number): string {
    return this.text.toString('latin1', this.textStarts[node], this.textStarts[node + 1]);
  }

  /** The nodes that this one uses, in order. The result is a view, so writing to it changes the graph. */
  linksOf(node: number): Int32Array {
    return this.links.subarray(this.linkStarts[node], this.linkStarts[node + 1]);
  }

  /** Whether its text names its own types: `A(…)B(…)`, where a simple instance has `(…)`. */
  isComplex(node: number): boolean {
    return this.text[this.textStarts[node] as number] !== OPEN;
  }
}

function matches(entities: string[], type: RegExp): boolean {
  return entities.some((entity) => type.test(entity));
}

function moved<Numbers extends Int32Array | Uint32Array | Buffer>(
  from: Numbers,
  length: number,
  to: Numbers,
): Numbers {
  to.set(from.subarray(0, length));
  return to;
}
