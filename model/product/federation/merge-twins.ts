import { GraphEdits, linkTo, literal } from '../../graph/edits.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, numberAt } from '../../graph/records.ts';
import { spellReal } from '../ifc-units/conversion.ts';
import { columnOf, IDENTITY, inverse, multiply } from '../motion.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { isSameFrame, setAxes } from './axes.ts';
import { rootedNodes, shapeOf } from './objects.ts';

/** Prepares each object to take the place of its twins. Nothing that was placed relative to a twin moves. */
export function absorbTwins(graph: InstanceGraph, twins: Map<number, number[]>): InstanceGraph {
  const edits = new GraphEdits(graph);
  const placements = new ObjectPlacements(graph);
  // For each copy, the copy whose placement the merged object has. A shape must keep its own.
  const leaders = new Map<number, number>();
  for (const [original, others] of twins) {
    const copies = [original, ...others];
    const leader =
      copies.find((copy) => shapeOf(graph, copy) !== undefined) ??
      copies.find((copy) => placements.nodeOf(copy) !== undefined);
    if (leader !== undefined) for (const copy of copies) leaders.set(copy, leader);
  }
  restateElevations(edits, placements, leaders);
  for (const [original, others] of twins) {
    const own = edits.parameters(original);
    for (const twin of others)
      for (const [at, value] of edits.parameters(twin).entries()) if (own[at]?.text === '$') own[at] = value;
    const leader = leaders.get(original);
    const placement = leader === undefined ? undefined : placements.nodeOf(leader);
    if (leader !== undefined)
      edits.set(
        original,
        'IFCPRODUCT.ObjectPlacement',
        placement === undefined ? literal('$') : linkTo(placement),
      );
  }
  rehang(edits, placements, leaders);
  return edits.finish();
}

/** A storey's elevation counts from its building, whose origin may become another copy's. */
function restateElevations(
  edits: GraphEdits,
  placements: ObjectPlacements,
  leaders: Map<number, number>,
): void {
  const { graph } = edits;
  const heightOf = (object: number): number => columnOf(placements.inWorld(object), 3)[2];
  for (const node of graph.nodesOf(/^IFCRELAGGREGATES$/)) {
    const whole = nodeAt(graph, node, 'IFCRELAGGREGATES.RelatingObject');
    const rise = (heightOf(whole) - heightOf(leaders.get(whole) ?? whole)) / placements.millimetres;
    for (const part of rise === 0 ? [] : nodesAt(graph, node, 'IFCRELAGGREGATES.RelatedObjects')) {
      const elevation = numberAt(graph, part, 'IFCBUILDINGSTOREY.Elevation');
      if (graph.is(part, /^IFCBUILDINGSTOREY$/) && elevation !== undefined)
        edits.set(part, 'IFCBUILDINGSTOREY.Elevation', literal(spellReal(elevation + rise)));
    }
  }
}

/** Makes what hangs from a placement that loses its object hang from the merged object's placement instead. */
function rehang(edits: GraphEdits, placements: ObjectPlacements, leaders: Map<number, number>): void {
  const { graph } = edits;
  const parents = new Map(
    graph.nodesOf(/^IFCLOCALPLACEMENT$/).map((node) => [node, placements.partsOf(node)?.parent ?? NO_NODE]),
  );
  const children = Map.groupBy(parents.keys(), (node) => parents.get(node));
  const settled = new Set(
    rootedNodes(graph).flatMap((node) =>
      (leaders.get(node) ?? node) === node ? (placements.nodeOf(node) ?? []) : [],
    ),
  );
  for (const [copy, leader] of leaders) {
    const [old, next] = [placements.nodeOf(copy), placements.nodeOf(leader)];
    if (old === undefined || next === undefined || settled.has(old)) continue;
    if (!placements.isKnown(copy) || !placements.isKnown(leader)) continue;
    settled.add(old);
    const above = new Set([next]);
    for (const each of above) above.add(parents.get(each) ?? each);
    const step = multiply(inverse(placements.inWorld(leader)), placements.inWorld(copy));
    // A placement that the new parent hangs from stays as it is, or there would be a circle.
    for (const child of children.get(old)?.filter((node) => !above.has(node)) ?? []) {
      parents.set(child, next);
      edits.set(child, 'IFCLOCALPLACEMENT.PlacementRelTo', linkTo(next));
      const own = placements.frameOf(placements.partsOf(child)?.axes ?? NO_NODE);
      if (!isSameFrame(step, IDENTITY)) setAxes(edits, child, multiply(step, own), placements.millimetres);
    }
  }
}
