import { createHash } from 'node:crypto';
import type { AttributeName } from '../graph/attributes.ts';
import { type InstanceGraph, LINK } from '../graph/graph.ts';
import { nodeAt } from '../graph/records.ts';
import { GraphWriter } from '../graph/write.ts';
import { newHeader } from '../p21/header.ts';

/** Makes plain files of parts of a graph. They are numbered as they are reached, so that one part gives one file wherever it is used. */
export class Excerpts {
  readonly #graph: InstanceGraph;
  readonly #schemas: string[];
  readonly #keep: (key: string, file: Buffer) => Promise<void>;
  readonly #kept = new Set<string>();
  #numbers = new Int32Array(0);
  #reached: number[] = [];

  constructor(graph: InstanceGraph, schemas: string[], keep: (key: string, file: Buffer) => Promise<void>) {
    this.#graph = graph;
    this.#schemas = schemas;
    this.#keep = keep;
  }

  /** The nodes of the file that is being made. */
  get reached(): readonly number[] {
    return this.#reached;
  }

  /** Takes these nodes into the file, with all that they use. */
  add(nodes: readonly number[]): void {
    const graph = this.#graph;
    if (this.#numbers.length < graph.size) {
      const numbers = new Int32Array(graph.size * 2);
      numbers.set(this.#numbers);
      this.#numbers = numbers;
    }
    const waiting = nodes.toReversed();
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (node < 0 || this.#numbers[node] !== 0) continue;
      this.#numbers[node] = this.#reached.push(node);
      for (const used of graph.isInstance(node) ? graph.linksOf(node).toReversed() : []) waiting.push(used);
    }
  }

  /** Takes in an instance that the model lacks. In `parameters`, `…` stands for `list` and `#` for `last`. */
  addNew(type: string, parameters: string, list: number[], last: number): void {
    const link = String.fromCharCode(LINK);
    const text = parameters.replace('…', list.map(() => link).join()).replace('#', link);
    if (list.length > 0 && last >= 0)
      this.add([this.#graph.add(this.#graph.typeNumber(type), text, [...list, last])]);
  }

  /** Ends the file, and gives its key. */
  async finish(): Promise<string> {
    const header = newHeader({ name: '', description: '', schemas: this.#schemas, stamp: new Date(0) });
    const instances = Int32Array.from(this.#reached.filter((node) => this.#graph.isInstance(node)));
    const file = Buffer.concat([
      ...new GraphWriter(this.#graph, this.#numbers).file(
        { header, anchors: [], references: [] },
        instances,
        false,
      ),
    ]);
    for (const node of this.#reached) this.#numbers[node] = 0;
    this.#reached = [];
    const key = createHash('sha256').update(file).digest('hex');
    if (!this.#kept.has(key)) await this.#keep(key, file);
    this.#kept.add(key);
    return key;
  }
}

/** Returns a function that finds the instances of `type` whose `attribute` points to any of some nodes. */
export function usersBy(
  graph: InstanceGraph,
  type: RegExp,
  attribute: AttributeName,
): (nodes: readonly number[]) => number[] {
  const users = Map.groupBy(graph.nodesOf(type), (node) => nodeAt(graph, node, attribute));
  return (nodes) => nodes.flatMap((node) => users.get(node) ?? []);
}
