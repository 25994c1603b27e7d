/** IFC placements along an alignment or on a grid, whose place in the world is not worked out. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { parametersOf } from '../../graph/records.ts';
import type { ObjectPlacements } from '../../product/object-placement.ts';
import { detailsBetween, plainValue } from './details.ts';
import type { Detail } from './difference.ts';
import { rawDetailsOf } from './raw-details.ts';
import type { Sides } from './subjects.ts';

const POINT = 'IFCPOINTBYDISTANCEEXPRESSION';
const DISTANCES = ['distance along', 'lateral offset', 'vertical offset', 'longitudinal offset'];

/** The first placement that is not a local one, from an object's own upwards, or -1. */
export function footOf(placements: ObjectPlacements, object: number): number {
  const chain = new Set([placements.nodeOf(object) ?? -1]);
  for (const node of chain) {
    const parts = placements.partsOf(node);
    if (!parts) return node;
    chain.add(parts.parent);
  }
  return -1;
}

/**
 * What differs between two placements of the joint graph, either of which may be -1. The distance, in the model's
 * unit, is measured along the curve and across it. It is 0 unless both stand at lengths along the same curve.
 */
export function placementChange(
  sides: Sides,
  old: number,
  now: number,
): { distance: number; details: Detail[] } {
  const [{ graph }, { comparer }] = [sides.versions, sides.alignment];
  if (old < 0 || now < 0 || graph.types[old] !== graph.types[now]) {
    const [before = null, after = null] = [old, now].map((node) => graph.typeOf(node) || null);
    return { distance: 0, details: [{ what: 'kind of placement', before, after }] };
  }
  const details = rawDetailsOf(sides, comparer, old, now);
  const [from, to] = [stationOf(graph, old), stationOf(graph, now)];
  if (!from || !to || !comparer.same(from.curve, to.curve)) return { distance: 0, details };
  const named = (lengths: number[]): Map<string, number> =>
    new Map(lengths.map((length, at) => [DISTANCES[at] as string, length]));
  const [along = 0, across = 0, up = 0, ahead = 0] = to.lengths.map(
    (length, at) => length - (from.lengths[at] as number),
  );
  return {
    distance: Math.hypot(along + ahead, across, up),
    details: [
      ...detailsBetween(named(from.lengths), named(to.lengths)),
      ...details.filter(({ what }) => !what.startsWith(`${POINT},`)),
    ],
  };
}

function stationOf(
  graph: InstanceGraph,
  placement: number,
): { curve: number; lengths: number[] } | undefined {
  const below = (node: number, type: string): number =>
    (node < 0 ? undefined : graph.linksOf(node).find((used) => graph.typeOf(used) === type)) ?? -1;
  const point = below(below(placement, 'IFCAXIS2PLACEMENTLINEAR'), POINT);
  const spellings = parametersOf(graph, point).slice(0, DISTANCES.length);
  // A curve's own parameter may stand for the distance, and is no length.
  if (!spellings[0]?.includes('LENGTHMEASURE')) return undefined;
  return {
    curve: graph.linksOf(point)[0] ?? point,
    lengths: spellings.map((each) => Number(plainValue(each))),
  };
}
