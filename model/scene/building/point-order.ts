import { GraphEdits, linkTo, literal } from '../../graph/edits.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, parametersOf, spellingAt } from '../../graph/records.ts';

/** A face set may number its points through a list, which web-ifc ignores. This puts the points in that order. */
export function withPointsInOrder(graph: InstanceGraph): InstanceGraph {
  const edits = new GraphEdits(graph);
  for (const faces of graph.nodesOf(/^IFC(TRIANGULATED(FACESET|IRREGULARNETWORK)|POLYGONALFACESET)$/)) {
    // The list follows the faces. In the first edition of IFC4, a list of lists stands there, which is for normals.
    const at = graph.typeOf(faces) === 'IFCPOLYGONALFACESET' ? 3 : 4;
    const order = /^\(([\d,]+)\)$/.exec(parametersOf(graph, faces)[at] ?? '')?.[1];
    if (!order) continue;
    const list = nodeAt(graph, faces, 'IFCTESSELLATEDFACESET.Coordinates');
    const points = spellingAt(graph, list, 'IFCCARTESIANPOINTLIST3D.CoordList').match(/\([^()]*\)/g) ?? [];
    const ordered = order.split(',').map((number) => points[Number(number) - 1]);
    const inOrder = edits.add('IFCCARTESIANPOINTLIST3D', [
      literal(`(${ordered.includes(undefined) ? '' : ordered})`),
    ]);
    edits.set(faces, 'IFCTESSELLATEDFACESET.Coordinates', linkTo(inOrder));
    edits.parameters(faces)[at] = literal('$');
  }
  return edits.finish();
}
