import { createHash } from 'node:crypto';
import { memoryContent } from '../content/content.ts';
import { type InstanceGraph, LINK, NO_NODE } from '../graph/graph.ts';
import { loadGraph } from '../graph/load.ts';
import { GraphWriter } from '../graph/write.ts';
import { newHeader } from '../p21/header.ts';
import { readFile } from '../p21/read.ts';

/** A link to nothing gets this number, so that the instances of a file are numbered from 1 without a gap. */
const UNDEFINED = 999_999_999;

/** It is given each distinct excerpt, under its SHA-256. */
export type Keep = (key: string, excerpt: Buffer) => Promise<void>;

/** Makes plain files of parts of a graph. They are numbered as they are reached, so that one part gives one file wherever it is used. */
export class Excerpts {
  readonly #graph: InstanceGraph;
  readonly #schemas: string[];
  readonly #keep: Keep;
  readonly #kept = new Set<string>();
  #numbers = new Int32Array(0);
  #reached: number[] = [];

  constructor(graph: InstanceGraph, schemas: string[], keep: Keep) {
    this.#graph = graph;
    this.#schemas = schemas;
    this.#keep = keep;
  }

  /** The nodes of the file that is being made. */
  get reached(): readonly number[] {
    return this.#reached;
  }

  /** The number of a node in the file that is being made. */
  numberOf(node: number): number {
    return this.#numbers[node] as number;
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
      if (!graph.isInstance(node)) {
        this.#numbers[node] = UNDEFINED;
        continue;
      }
      this.#numbers[node] = this.#reached.push(node);
      for (let at = graph.linkStarts[node + 1] as number; at-- > (graph.linkStarts[node] as number); )
        waiting.push(graph.links[at] as number);
    }
  }

  /** Takes in an instance that the model lacks. In `parameters`, `…` stands for `list` and `#` for `last`. */
  addNew(type: string, parameters: string, list: number[], last = NO_NODE): number {
    const link = String.fromCharCode(LINK);
    const text = parameters.replace('…', list.map(() => link).join()).replace('#', link);
    const hasLast = parameters.includes('#');
    if (list.length === 0 || (hasLast && last < 0)) return NO_NODE;
    const node = this.#graph.add(this.#graph.typeNumber(type), text, hasLast ? [...list, last] : list);
    this.add([node]);
    return node;
  }

  /** Ends the file, and gives its key. A `plan` for its mesher comes first, in a comment. */
  async finish(plan?: object): Promise<string> {
    const header = newHeader({ name: '', description: '', schemas: this.#schemas, stamp: new Date(0) });
    const instances = Int32Array.from(this.#reached);
    const file = Buffer.concat([
      planComment(plan),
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

/** Parts an excerpt into the plan that it was finished with, if any, and the plain file. */
export function planOf(excerpt: Buffer): { plan: unknown; file: Buffer } {
  if (excerpt[0] !== '/'.charCodeAt(0)) return { plan: undefined, file: excerpt };
  const end = excerpt.indexOf('*/\n');
  return { plan: JSON.parse(excerpt.toString('utf8', 2, end)), file: excerpt.subarray(end + 3) };
}

/** Reads a plain excerpt. The instance with the number N becomes the node N - 1. */
export async function graphOf(file: Buffer): Promise<InstanceGraph> {
  const text = memoryContent(file);
  const table = await (await readFile(text)).table();
  return loadGraph([{ text, table, first: 0, imports: new Map() }], { replace: () => null });
}

/** What stands at the start of an excerpt for `planOf` to read. */
export function planComment(plan: unknown): Buffer {
  return Buffer.from(plan ? `/*${JSON.stringify(plan)}*/\n` : '');
}
