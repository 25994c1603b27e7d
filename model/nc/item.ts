/** Reads instances strictly: a machine will move by them, so nothing absent or odd gets a default. */
import type { InstanceGraph } from '../graph/graph.ts';

export class NotUnderstood extends Error {
  readonly item: Item;

  /** `message` goes on from the instance's name. */
  constructor(item: Item, message: string) {
    super(message);
    this.item = item;
  }
}

/** An instance or, of a complex one, the attributes of one `part`. */
export class Item {
  readonly graph: InstanceGraph;
  readonly node: number;
  readonly #part: string;

  constructor(graph: InstanceGraph, node: number, part = '') {
    this.graph = graph;
    this.node = node;
    this.#part = part;
  }

  get type(): string {
    return this.graph.typeOf(this.node);
  }

  get isComplex(): boolean {
    return this.graph.isComplex(this.node);
  }

  get count(): number {
    let count = 0;
    while (this.text(count) !== '') count++;
    return count;
  }

  is(type: RegExp): boolean {
    return this.graph.is(this.node, type);
  }

  /** The attributes that `part` declares, which in a simple instance come after `inherited` others. */
  own(part: string, inherited: number): [Item, first: number] {
    return this.isComplex ? [new Item(this.graph, this.node, part), 0] : [this, inherited];
  }

  refuse(message: string): never {
    throw new NotUnderstood(this, message);
  }

  shaped(type: RegExp, what: string, count?: number): this {
    if (!this.is(type)) this.refuse(`stands where ${what} is needed. Export it as one.`);
    return count === undefined ? this : this.counted(count);
  }

  /** Editions with the same number of attributes have the same order. */
  counted(count: number): this {
    if (this.count !== count)
      this.refuse(
        `has ${this.count} attributes, and the editions that are known have ${count}. Export it in one of those.`,
      );
    return this;
  }

  text(at: number): string {
    return this.graph.textAt(this.node, at, this.#part);
  }

  has(at: number): boolean {
    return !['', '$', '*'].includes(this.text(at));
  }

  string(at: number): string {
    return this.graph.stringAt(this.node, at, this.#part);
  }

  flag(at: number): boolean | undefined {
    if (!this.has(at)) return undefined;
    return /^\.[TF]\.$/.test(this.text(at)) ? this.text(at) === '.T.' : this.#lacks(at, '.T. or .F.');
  }

  /** Also in a list of one, or with a type. */
  number(at: number): number {
    const [number, other] = this.numbers(at);
    return number !== undefined && other === undefined ? number : this.#lacks(at, 'a number');
  }

  optionalNumber(at: number): number | undefined {
    return this.has(at) ? this.number(at) : undefined;
  }

  numbers(at: number): number[] {
    const members = this.text(at).replace(/\w*\(|\)/g, '');
    return members.split(',').flatMap((text) => (/^-?\d/.test(text) && Number.isFinite(+text) ? +text : []));
  }

  links(at: number): Item[] {
    if (/[(,]\$/.test(this.text(at))) this.#lacks(at, 'a list without a gap');
    return this.graph
      .linksAt(this.node, at, this.#part)
      .map((node) =>
        this.graph.isInstance(node) ? new Item(this.graph, node) : this.#lacks(at, 'an instance that exists'),
      );
  }

  link(at: number): Item {
    return this.links(at)[0] ?? this.#lacks(at, 'an instance');
  }

  optionalLink(at: number): Item | undefined {
    return this.has(at) ? this.link(at) : undefined;
  }

  #lacks(at: number, what: string): never {
    return this.refuse(
      `needs ${what} as attribute ${at + 1}. Correct it, or supply the file that it links to.`,
    );
  }
}
