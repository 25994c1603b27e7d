import { InstanceGraph } from './graph.ts';
import type { BottomUp } from './walk.ts';

/** One graph with the nodes of several, in their order. Each one's numbers go up by the sizes of those before it. */
export function joinGraphs(...graphs: InstanceGraph[]): InstanceGraph {
  const joined = new InstanceGraph();
  const total = (count: (graph: InstanceGraph) => number | undefined): number =>
    graphs.reduce((sum, graph) => sum + (count(graph) ?? 0), 0);
  joined.reserve(
    total(({ size }) => size),
    total(({ size, textStarts }) => textStarts[size]),
    total(({ size, linkStarts }) => linkStarts[size]),
  );
  for (const { size, text, textStarts, links, linkStarts, types, typeNames } of graphs) {
    const first = joined.size;
    const [textStart, linkStart] = [joined.textStarts[first] as number, joined.linkStarts[first] as number];
    const ownTypes = Int32Array.from(typeNames, (name) => joined.typeNumber(name));
    text.copy(joined.text, textStart, 0, textStarts[size]);
    copyRaised(links.subarray(0, linkStarts[size]), first, joined.links.subarray(linkStart));
    copyRaised(textStarts.subarray(0, size + 1), textStart, joined.textStarts.subarray(first));
    copyRaised(linkStarts.subarray(0, size + 1), linkStart, joined.linkStarts.subarray(first));
    for (let node = 0; node < size; node++)
      joined.types[first + node] = ownTypes[types[node] as number] as number;
    joined.size += size;
  }
  return joined;
}

/** What `bottomUp` gives for two graphs that have been joined, without walking them again. */
export function joinWalks(first: BottomUp, second: BottomUp): BottomUp {
  const { length } = first.order;
  const size = length + second.order.length;
  const [order, cyclic] = [new Int32Array(size), new Uint8Array(size)];
  order.set(first.order);
  copyRaised(second.order, length, order.subarray(length));
  cyclic.set(first.cyclic);
  cyclic.set(second.cyclic, length);
  return { order, cyclic };
}

function copyRaised<Numbers extends Int32Array | Uint32Array>(from: Numbers, by: number, to: Numbers): void {
  if (by === 0) to.set(from);
  else for (let at = 0; at < from.length; at++) to[at] = (from[at] as number) + by;
}
