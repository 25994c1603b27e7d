import type { AttributeName } from '../graph/attributes.ts';
import { GraphEdits, listOf } from '../graph/edits.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { nodesAt } from '../graph/records.ts';
import { NO_TYPE } from '../p21/index-rows.ts';
import { globalIdOf } from './building.ts';

/** Instances that only describe what one attribute points to, and that go when that goes. */
const ATTACHMENTS: [type: RegExp, subjects: AttributeName][] = [
  [/^IFCSHAPEASPECT$/, 'IFCSHAPEASPECT.PartOfProductDefinitionShape'],
  [/^IFCSTYLEDITEM$/, 'IFCSTYLEDITEM.Item'],
  [/^IFCINDEXEDCOLOURMAP$/, 'IFCINDEXEDCOLOURMAP.MappedTo'],
  [/^IFCPRESENTATIONLAYER/, 'IFCPRESENTATIONLAYERASSIGNMENT.AssignedItems'],
];
const PROPERTY_SET = /^IFC(PROPERTYSET|ELEMENTQUANTITY)$/;

/** Removes the instances of an IFC model that edits have left without a use. Make it before the edits. */
export class Leftovers {
  /** 1 for a node that is there for its own sake: an object, or what nothing used to begin with. */
  readonly #standsAlone: Uint8Array;

  constructor(graph: InstanceGraph) {
    const attached = new Set(attachmentsOf(graph).map(({ node }) => node));
    const alone = new Uint8Array(graph.size).fill(1);
    for (let node = 0; node < graph.size; node++)
      if (attached.has(node)) alone[node] = 0;
      else if (graph.isInstance(node)) for (const used of graph.linksOf(node)) alone[used] = 0;
    this.#standsAlone = alone;
  }

  removeFrom(graph: InstanceGraph): InstanceGraph {
    const kept = new Uint8Array(graph.size);
    const keep = (start: number): void => {
      const waiting = [start];
      for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
        if (kept[node] === 1 || !graph.isInstance(node)) continue;
        kept[node] = 1;
        for (const used of graph.linksOf(node)) waiting.push(used);
      }
    };
    for (let node = 0; node < graph.size; node++)
      if (this.#standsAlone[node] === 1 || (globalIdOf(graph, node) && !graph.is(node, PROPERTY_SET)))
        keep(node);

    const edits = new GraphEdits(graph);
    for (const { node, attribute, subjects } of attachmentsOf(graph)) {
      const left = subjects.filter((subject) => kept[subject] === 1);
      if (left.length === 0) continue;
      if (left.length < subjects.length) edits.set(node, attribute, listOf(left));
      const gone = new Set(subjects);
      for (const used of graph.linksOf(node)) if (!gone.has(used)) keep(used);
      kept[node] = 1;
    }
    const result = edits.finish();
    for (let node = 0; node < result.size; node++) if (kept[node] === 0) result.types[node] = NO_TYPE;
    return result;
  }
}

function attachmentsOf(
  graph: InstanceGraph,
): { node: number; attribute: AttributeName; subjects: number[] }[] {
  return ATTACHMENTS.flatMap(([type, attribute]) =>
    graph
      .nodesOf(type)
      .map((node) => ({ node, attribute, subjects: nodesAt(graph, node, attribute) }))
      .filter(({ subjects }) => subjects.length > 0),
  );
}
