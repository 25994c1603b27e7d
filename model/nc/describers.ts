import type { AttributeName } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, nodesAt } from '../graph/records.ts';

/** The types that say something about another instance, by the attribute that names it. */
const SUBJECTS: [type: RegExp, attribute: AttributeName][] = [
  [/^ACTION_PROPERTY$/, 'ACTION_PROPERTY.definition'],
  [/^ACTION_PROPERTY_REPRESENTATION$/, 'ACTION_PROPERTY_REPRESENTATION.property'],
  [/^RESOURCE_PROPERTY$/, 'RESOURCE_PROPERTY.resource'],
  [/^RESOURCE_PROPERTY_REPRESENTATION$/, 'RESOURCE_PROPERTY_REPRESENTATION.property'],
  [/^MACHINING_(?!(SETUP|PROJECT)_)\w+_RELATIONSHIP$/, 'ACTION_METHOD_RELATIONSHIP.relating_method'],
  [/^MACHINING_SETUP_WORKPIECE_RELATIONSHIP$/, 'PRODUCT_DEFINITION_RELATIONSHIP.relating_product_definition'],
  [/^MACHINING_TOOL$/, 'ACTION_RESOURCE.usage'],
  [/^(PROPERTY_PROCESS|PRODUCT_DEFINITION_PROCESS)$/, 'ACTION.chosen_method'],
  [/^PROCESS_PROPERTY_ASSOCIATION$/, 'PROCESS_PROPERTY_ASSOCIATION.process'],
  [/^PROCESS_PRODUCT_ASSOCIATION$/, 'PROCESS_PRODUCT_ASSOCIATION.process'],
  [/^(PROPERTY_DEFINITION|PRODUCT_DEFINITION_SHAPE)$/, 'PROPERTY_DEFINITION.definition'],
  [/^(PROPERTY|SHAPE)_DEFINITION_REPRESENTATION$/, 'PROPERTY_DEFINITION_REPRESENTATION.definition'],
];

/** The describers that make up a workplan's steps. If the subject of one does not exist, a step lacks something. */
const OF_STEPS = /^(MACHINING_(?!SETUP_|PROJECT_)\w+_RELATIONSHIP|ACTION_PROPERTY(_REPRESENTATION)?)$/;

/** For each instance of an AP238 model, those that give it an attribute. */
export function describersIn(graph: InstanceGraph): Map<number, number[]> {
  const describers = new Map<number, number[]>();
  for (const [type, attribute] of SUBJECTS)
    for (const node of graph.nodesOf(type))
      for (const subject of nodesAt(graph, node, attribute))
        if (!describers.get(subject)?.push(node)) describers.set(subject, [node]);
  return describers;
}

/** The first describer of a step whose subject does not exist. */
export function strayDescriber(graph: InstanceGraph): number | undefined {
  const byType = new Map<string, AttributeName | undefined>();
  return graph.nodesOf(OF_STEPS).find((node) => {
    const type = graph.typeOf(node);
    if (!byType.has(type)) byType.set(type, SUBJECTS.find(([pattern]) => graph.is(node, pattern))?.[1]);
    const attribute = byType.get(type);
    return attribute !== undefined && !graph.isInstance(nodeAt(graph, node, attribute));
  });
}
