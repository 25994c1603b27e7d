/**
 * How a building's fragment bears on what the fragments share. A shared thing is nobody's, but among a few fragments
 * it may seem to be one object's. That misleads a comparison only if a change touches what is hashed here. So a
 * storey whose bearing stays the same is read with the library alone.
 */
import { hash } from 'node:crypto';
import type { Analysis } from '../graph/analysis.ts';
import { useCounts } from '../graph/walk.ts';
import { globalIdOf } from '../product/building.ts';
import { objectOwners } from '../product/object-owners.ts';
import type { List } from '../product/sameness/lists.ts';

export interface Bearing {
  /** A hash of which object uses which import, and of which objects each list is about. */
  uses: string;
  /** A hash of the units, and of each instance that nothing uses and whose owner may depend on other fragments. */
  statements: string;
}

export interface BuildingFragment {
  analysis: Analysis;
  objects: number[];
  /** The address of each import. */
  stubs: Map<number, string>;
  anchored: number[];
  /** Each comes with a text that tells it from other lists. */
  lists: [list: List, identity: string][];
}

/** These are nobody's, whoever uses them. */
const NOBODYS = /#ifc(ownerhistory|geometricrepresentation(sub)?context)\./;

export function bearingOf({ analysis, objects, stubs, anchored, lists }: BuildingFragment): Bearing {
  const { graph, hashes } = analysis;
  const [owners, isObject, counts] = [objectOwners(analysis, objects), new Set(objects), useCounts(graph)];
  const ownerOf = (node: number): string =>
    stubs.get(node) ?? globalIdOf(graph, owners[node] as number) ?? '';
  const offered = new Set(anchored.filter((node) => !isObject.has(node)));
  // A set's iterator also visits what is added on the way.
  for (const node of offered) for (const used of graph.linksOf(node)) offered.add(used);

  /** A type keeps its geometry whoever else uses it. */
  const isSurelyOwned = (node: number): boolean =>
    (owners[node] as number) >= 0 &&
    (!offered.has(node) || graph.is(owners[node] as number, /(TYPE|STYLE)$/));
  const isSettled = (node: number): boolean =>
    graph.is(node, /^IFCREL/)
      ? graph.linksOf(node).some((used) => isObject.has(used) || stubs.has(used))
      : graph.is(node, /^IFCSTYLEDITEM$/) && isSurelyOwned(graph.linksOf(node)[0] as number);

  const uses = new Set(
    lists.flatMap(([{ members }, name]) => members.map((each) => `${name} ${ownerOf(each)}`)),
  );
  const statements = graph.nodesOf(/^IFCUNITASSIGNMENT$/).map((node) => hashes.hex(node));
  const unsure = new Map(
    lists.map(([{ node, members }]) => [node, members.filter((each) => !isSurelyOwned(each))]),
  );
  for (let node = 0; node < graph.size; node++) {
    if (!graph.isInstance(node)) continue;
    for (const used of graph.linksOf(node)) {
      const address = stubs.get(used);
      if (address) uses.add(NOBODYS.test(address) ? address : `${address} ${ownerOf(node)}`);
    }
    if (counts[node] === 0 && !isObject.has(node) && !isSettled(node) && unsure.get(node)?.length !== 0)
      statements.push(`${hashes.hex(node)} ${ownerOf(node)}`);
  }
  const hashOf = (texts: string[]): string => hash('sha256', texts.sort().join('\n'), 'base64');
  return { uses: hashOf([...uses]), statements: hashOf(statements) };
}
