/** An instance as a row of parameters, which a merge takes one by one. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { linkGroups, linksIn } from '../../product/sameness/sets.ts';

export interface Parameter {
  text: string;
  links: number[];
  isSet: boolean;
}

/** For a simple instance. */
export function parametersIn(graph: InstanceGraph, node: number): Parameter[] {
  return linkGroups(graph, node).map((group) => ({
    text: graph.text.toString('latin1', group.textStart, group.textEnd),
    links: linksIn(graph, group),
    isSet: group.isSet,
  }));
}

export function setOf(members: number[]): Parameter {
  return { text: `(${members.map(() => '\x01')})`, links: members, isSet: true };
}

/** Adds an instance of the type of `like`. */
export function addRecord(graph: InstanceGraph, like: number, parameters: Parameter[]): number {
  const text = `(${parameters.map((parameter) => parameter.text)})`;
  return graph.add(
    graph.types[like] as number,
    text,
    parameters.flatMap(({ links }) => links),
  );
}
