import type { AttributeName } from './attributes.ts';
import type { InstanceGraph } from './graph.ts';
import { nodesAt } from './records.ts';

export type UsersOf = (nodes: readonly number[]) => number[];

/** Returns a function that finds the instances of `type` whose `attribute` points to any of some nodes. */
export function usersBy(graph: InstanceGraph, type: RegExp, attribute: AttributeName): UsersOf {
  const users = new Map<number, number[]>();
  for (const user of graph.nodesOf(type))
    for (const used of nodesAt(graph, user, attribute))
      if (!users.get(used)?.push(user)) users.set(used, [user]);
  return (nodes) => nodes.flatMap((node) => users.get(node) ?? []);
}
