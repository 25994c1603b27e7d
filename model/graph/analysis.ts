import type { InstanceGraph } from './graph.ts';
import { deepHashes, type Hashes } from './hash.ts';
import { type BottomUp, bottomUp } from './walk.ts';

export interface Analysis {
  graph: InstanceGraph;
  walk: BottomUp;
  hashes: Hashes;
}

export function analyse(graph: InstanceGraph): Analysis {
  const walk = bottomUp(graph);
  return { graph, walk, hashes: deepHashes(graph, walk) };
}
