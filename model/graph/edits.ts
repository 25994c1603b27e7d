/** Changes to the instances of a graph. Each gives a new graph, in which every node keeps its number. */
import type { AttributeName } from './attributes.ts';
import { InstanceGraph, LINK } from './graph.ts';
import { attributePosition, parametersOf } from './records.ts';

/** A record or one of its parameters, as a graph spells it. */
export interface Spelled {
  text: string;
  links: number[];
}

export const LINK_TEXT = String.fromCharCode(LINK);

export function linkTo(node: number): Spelled {
  return { text: LINK_TEXT, links: [node] };
}

export function listOf(nodes: number[]): Spelled {
  return { text: `(${nodes.map(() => LINK_TEXT).join()})`, links: nodes };
}

export function literal(text: string): Spelled {
  return { text, links: [] };
}

/** The parameters of a simple instance, each with its own links. */
export function spelledParameters(graph: InstanceGraph, node: number): Spelled[] {
  const links = graph.linksOf(node);
  let end = 0;
  return parametersOf(graph, node).map((text) => {
    const start = end;
    for (let at = text.indexOf(LINK_TEXT); at >= 0; at = text.indexOf(LINK_TEXT, at + 1)) end++;
    return { text, links: [...links.subarray(start, end)] };
  });
}

export function recordOf(parameters: Spelled[]): Spelled {
  return {
    text: `(${parameters.map(({ text }) => text).join()})`,
    links: parameters.flatMap(({ links }) => links),
  };
}

/** A copy of the graph, with another record for each node for which `change` gives one. */
export function rewritten(
  graph: InstanceGraph,
  change: (node: number) => Spelled | undefined,
): InstanceGraph {
  const { size, text, textStarts, links, linkStarts, types } = graph;
  const copy = new InstanceGraph();
  for (const name of graph.typeNames) copy.typeNumber(name);
  copy.reserve(size, textStarts[size] as number, linkStarts[size] as number);
  for (let node = 0; node < size; node++) {
    const record = change(node);
    if (record) {
      copy.add(types[node] as number, record.text, record.links);
      continue;
    }
    const [textStart, textEnd] = [textStarts[node] as number, textStarts[node + 1] as number];
    const [linkStart, linkEnd] = [linkStarts[node] as number, linkStarts[node + 1] as number];
    copy.reserve(1, textEnd - textStart, linkEnd - linkStart);
    let [to, link] = [copy.textStarts[node] as number, copy.linkStarts[node] as number];
    for (let at = textStart; at < textEnd; at++) copy.text[to++] = text[at] as number;
    for (let at = linkStart; at < linkEnd; at++) copy.links[link++] = links[at] as number;
    copy.close(types[node] as number, to, link);
  }
  return copy;
}

/** Collects changes to attributes. The graph reads as it was until `finish`, but gains added nodes at once. */
export class GraphEdits {
  readonly graph: InstanceGraph;
  readonly #changed = new Map<number, Spelled[]>();

  constructor(graph: InstanceGraph) {
    this.graph = graph;
  }

  /** The node's parameters with the changes so far. Writing to the list changes the node. */
  parameters(node: number): Spelled[] {
    const parameters = this.#changed.get(node) ?? spelledParameters(this.graph, node);
    this.#changed.set(node, parameters);
    return parameters;
  }

  set(node: number, attribute: AttributeName, value: Spelled): void {
    const position = attributePosition(this.graph, node, attribute);
    const parameters = position ? this.parameters(node) : [];
    if (position && position.parameter < parameters.length) parameters[position.parameter] = value;
  }

  add(type: string, parameters: Spelled[]): number {
    const { text, links } = recordOf(parameters);
    return this.graph.add(this.graph.typeNumber(type), text, links);
  }

  finish(): InstanceGraph {
    if (this.#changed.size === 0) return this.graph;
    return rewritten(this.graph, (node) => {
      const parameters = this.#changed.get(node);
      return parameters?.length ? recordOf(parameters) : undefined;
    });
  }
}
