import { InstanceGraph } from './graph.ts';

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
    const ownTypes = typeNames.map((name) => joined.typeNumber(name));
    text.copy(joined.text, textStart, 0, textStarts[size]);
    for (let at = 0; at < (linkStarts[size] as number); at++)
      joined.links[linkStart + at] = first + (links[at] as number);
    for (let node = 0; node < size; node++)
      joined.close(
        ownTypes[types[node] as number] as number,
        textStart + (textStarts[node + 1] as number),
        linkStart + (linkStarts[node + 1] as number),
      );
  }
  return joined;
}
