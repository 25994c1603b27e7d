/** Reads instances strictly: a machine will move by them, so nothing absent or odd gets a default. */
import type { AttributeName } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import {
  attributePosition,
  nodesAt,
  numbersAt,
  parametersOf,
  spellingAt,
  stringAt,
} from '../graph/records.ts';

export class NotUnderstood extends Error {
  readonly instance: StrictInstance;

  /** `message` continues a sentence that starts with the instance's name. */
  constructor(instance: StrictInstance, message: string) {
    super(message);
    this.instance = instance;
  }
}

/** One instance. Where `graph/records.ts` would read an attribute as empty, this throws `NotUnderstood`. */
export class StrictInstance {
  readonly graph: InstanceGraph;
  readonly node: number;

  constructor(graph: InstanceGraph, node: number) {
    this.graph = graph;
    this.node = node;
  }

  get type(): string {
    return this.graph.typeOf(this.node);
  }

  /** The number of attributes of a simple instance. It is 0 for a complex one. */
  get attributeCount(): number {
    return parametersOf(this.graph, this.node).length;
  }

  is(type: RegExp): boolean {
    return this.graph.is(this.node, type);
  }

  refuse(message: string): never {
    throw new NotUnderstood(this, message);
  }

  /** Refuses an instance of another type. `what` names the type in the message. */
  requireType(type: RegExp, what: string, attributeCount?: number): this {
    if (!this.is(type)) this.refuse(`stands where ${what} is needed. Export it as one.`);
    return attributeCount === undefined ? this : this.requireCount(attributeCount);
  }

  /** Refuses an unknown edition. Editions that have the same number of attributes have them in the same order. */
  requireCount(count: number): this {
    if (this.attributeCount !== count)
      this.refuse(
        `has ${this.attributeCount} attributes, and the editions that are known have ${count}. Export it in one of those.`,
      );
    return this;
  }

  spelling(attribute: AttributeName): string {
    return spellingAt(this.graph, this.node, attribute);
  }

  has(attribute: AttributeName): boolean {
    return !['', '$', '*'].includes(this.spelling(attribute));
  }

  string(attribute: AttributeName): string {
    return stringAt(this.graph, this.node, attribute);
  }

  flag(attribute: AttributeName): boolean | undefined {
    if (!this.has(attribute)) return undefined;
    const spelling = this.spelling(attribute);
    return /^\.[TF]\.$/.test(spelling) ? spelling === '.T.' : this.#lacks(attribute, '.T. or .F.');
  }

  /** The number may have a type, or be the only one in a list. */
  number(attribute: AttributeName): number {
    const [number, other] = this.numbers(attribute);
    return number !== undefined && other === undefined ? number : this.#lacks(attribute, 'a number');
  }

  optionalNumber(attribute: AttributeName): number | undefined {
    return this.has(attribute) ? this.number(attribute) : undefined;
  }

  numbers(attribute: AttributeName): number[] {
    return numbersAt(this.graph, this.node, attribute).filter(Number.isFinite);
  }

  /** The instances that the attribute points to. */
  followAll(attribute: AttributeName): StrictInstance[] {
    if (/[(,]\$/.test(this.spelling(attribute))) this.#lacks(attribute, 'a list without a gap');
    return nodesAt(this.graph, this.node, attribute).map((node) =>
      this.graph.isInstance(node)
        ? new StrictInstance(this.graph, node)
        : this.#lacks(attribute, 'an instance that exists'),
    );
  }

  /** The instance that the attribute points to, or the first of a list. */
  follow(attribute: AttributeName): StrictInstance {
    return this.followAll(attribute)[0] ?? this.#lacks(attribute, 'an instance');
  }

  followOptional(attribute: AttributeName): StrictInstance | undefined {
    return this.has(attribute) ? this.follow(attribute) : undefined;
  }

  #lacks(attribute: AttributeName, what: string): never {
    const position = attributePosition(this.graph, this.node, attribute);
    return this.refuse(
      `needs ${what} as attribute ${position ? position.parameter + 1 : attribute}. Correct it, or supply the file that it links to.`,
    );
  }
}
