import type { InstanceGraph } from './graph.ts';
import { deepHashes, Hashes } from './hash.ts';
import { type BottomUp, bottomUp, extendedWalk } from './walk.ts';

export interface Analysis {
  graph: InstanceGraph;
  walk: BottomUp;
  hashes: Hashes;
}

export function analyse(graph: InstanceGraph): Analysis {
  const walk = bottomUp(graph);
  return { graph, walk, hashes: deepHashes(graph, walk) };
}

/** Takes in the nodes that were added to the graph since, which are either unused or no instances. */
export function extended({ graph, walk, hashes }: Analysis): Analysis {
  const known = walk.order.length;
  if (graph.size === known) return { graph, walk, hashes };
  const grown = new Hashes(graph);
  grown.halves.set(hashes.halves);
  for (let node = known; node < graph.size; node++) if (graph.isInstance(node)) grown.compute(node);
  return { graph, walk: extendedWalk(graph, walk), hashes: grown };
}
