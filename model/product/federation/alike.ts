import type { InstanceGraph } from '../../graph/graph.ts';
import { globalIdOf } from '../building.ts';

/** Each file has its own of these, whatever it says. */
const IGNORED = /^IFC(OWNERHISTORY|GEOMETRICREPRESENTATION(SUB)?CONTEXT)$/;
const STRING_OR_REAL = /('[^']*'|-?\d+\.\d*(?:E[-+]?\d+)?)/;
/** Converting units changes the last digits of a number. */
const ROUNDING = 1e-9;

/** Whether two instances say the same, with all that they use, apart from their GlobalIds and their authors. */
export function areAlike(graph: InstanceGraph, first: number, second: number): boolean {
  const waiting: [number, number][] = [[first, second]];
  const seen = new Set<number>();
  for (let pair = waiting.pop(); pair; pair = waiting.pop()) {
    const [a, b] = pair;
    if (a === b || seen.has(a * graph.size + b)) continue;
    seen.add(a * graph.size + b);
    if (!graph.isInstance(a) || graph.typeOf(a) !== graph.typeOf(b)) return false;
    if (graph.is(a, IGNORED)) continue;
    if (!saySame(wordsOf(graph, a), wordsOf(graph, b))) return false;
    const others = graph.linksOf(b);
    for (const [at, used] of graph.linksOf(a).entries()) waiting.push([used, others[at] as number]);
  }
  return true;
}

function wordsOf(graph: InstanceGraph, node: number): string[] {
  return graph
    .textOf(node)
    .split(STRING_OR_REAL)
    .slice(globalIdOf(graph, node) ? 2 : 0);
}

function saySame(words: string[], others: string[]): boolean {
  const isSame = (word: string, other = ''): boolean =>
    word === other ||
    Math.abs(Number(word) - Number(other)) <= ROUNDING * Math.max(1, Math.abs(Number(word)));
  return words.length === others.length && words.every((word, at) => isSame(word, others[at]));
}
