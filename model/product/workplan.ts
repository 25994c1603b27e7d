import type { InstanceGraph } from '../graph/graph.ts';

/** These match the entities of both AP238 and ISO 14649. */
export const WORKPLAN = /^(MACHINING_)?WORKPLAN$/;
export const WORKINGSTEP = /^(MACHINING|TURNING)_WORKINGSTEP$/;

/** The workplan that a project runs; failing a project, the only workplan. */
export function mainWorkplan(graph: InstanceGraph): number | undefined {
  const workplans = new Set(graph.nodesOf(WORKPLAN));
  if (workplans.size <= 1) return [...workplans][0];
  const projects = graph.nodesOf(/^(PRODUCT_DEFINITION_PROCESS|PROJECT)$/);
  const [main, rival] = new Set(
    projects.flatMap((project) => [...graph.linksOf(project)]).filter((node) => workplans.has(node)),
  );
  return rival === undefined ? main : undefined;
}
