import type { InstanceGraph } from '../graph/graph.ts';

/** The types that say something about another instance, by the attribute that names it. */
const SUBJECTS: [type: RegExp, attribute: number][] = [
  [/^(ACTION|RESOURCE)_PROPERTY(_REPRESENTATION)?$/, 2],
  [/^MACHINING_(?!(SETUP|PROJECT)_)\w+_RELATIONSHIP$/, 2],
  [/^MACHINING_SETUP_WORKPIECE_RELATIONSHIP$/, 3],
  [/^(MACHINING_TOOL|PROPERTY_PROCESS|PROCESS_PROPERTY_ASSOCIATION|PRODUCT_DEFINITION_PROCESS)$/, 2],
  [/^PROCESS_PRODUCT_ASSOCIATION$/, 3],
  [/^(PROPERTY_DEFINITION|PRODUCT_DEFINITION_SHAPE)$/, 2],
  [/^(PROPERTY|SHAPE)_DEFINITION_REPRESENTATION$/, 0],
];

/** For each instance of an AP238 model, those that give it an attribute. */
export function describersIn(graph: InstanceGraph): Map<number, number[]> {
  const describers = new Map<number, number[]>();
  for (const [type, attribute] of SUBJECTS)
    for (const node of graph.nodesOf(type))
      for (const subject of graph.linksAt(node, attribute))
        if (!describers.get(subject)?.push(node)) describers.set(subject, [node]);
  return describers;
}
