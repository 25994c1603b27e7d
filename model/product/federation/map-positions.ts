/** Where the trades lie in relation to each other, going by where each says that it lies on a map. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { stringAt } from '../../graph/records.ts';
import { ifcUnits } from '../../graph/units.ts';
import { fromConversion, type MapReference, mismatchOf, motionOnMap } from '../map-reference.ts';
import { IDENTITY, type Matrix } from '../motion.ts';
import { areAlike } from './alike.ts';
import type { Trades } from './trades.ts';

const REMEDY = 'Export the models with the same georeferencing.';

/** The motion, in millimetres, from the coordinates of one coordinate operation's model to those of `reference`'s. */
export function motionBetween(
  graph: InstanceGraph,
  trades: Trades,
  [operation, reference]: [number, number],
  millimetres: number,
): Matrix {
  if (areAlike(graph, operation, reference)) return IDENTITY;
  const refuse = (node: number, problem: string): never =>
    trades.refuse(graph.typeOf(node), node, `${problem} ${REMEDY}`);
  const [own, common] = [operation, reference].map((node) => {
    if (!graph.is(node, /^IFCMAPCONVERSION$/))
      refuse(node, "differs from another model's, and only plain map conversions can be compared.");
    return (
      fromConversion(graph, node, millimetres / 1000) ??
      refuse(
        node,
        'has no readable position, or a scale that does not fit the units of the model and the map.',
      )
    );
  }) as [MapReference, MapReference];
  const other = trades.placeOf(reference);
  const mismatch = mismatchOf(own, common);
  if (mismatch === 'map') refuse(operation, `is on the map ${own.crs}, and ${other} is on ${common.crs}.`);
  if (mismatch === 'datum')
    refuse(
      operation,
      `measures heights from ${own.verticalDatum}, and ${other} from ${common.verticalDatum}.`,
    );
  if (mismatch === 'scale')
    refuse(operation, `has another scale than ${other}, so its objects would change size.`);
  return motionOnMap(own, common);
}

/** IFC2X3 has a map conversion only as a property set, whose units exporters disagree on. So it must not matter. */
export function requireSameMapProperties(graph: InstanceGraph, trades: Trades): void {
  const sets = graph
    .nodesOf(/^IFCPROPERTYSET$/)
    .filter((node) => /^ePSet_MapConversion$/i.test(stringAt(graph, node, 'IFCROOT.Name')));
  const unitOf = (node: number): number | undefined =>
    ifcUnits(graph, (trades.of(node) ?? trades.all[0]).project).millimetres;
  for (const set of sets)
    if (!areAlike(graph, set, sets[0] as number) || unitOf(set) !== unitOf(trades.all[0].project))
      trades.refuse(
        'IFCPROPERTYSET',
        set,
        'gives a map position as properties, which can be kept only if the models agree on it and on their unit of length. Export them so, or as IFC4.',
      );
}
