/** Where the trades lie in relation to each other, going by where each says that it lies on a map. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, numberAt, parametersOf, stringAt } from '../../graph/records.ts';
import { ifcUnits } from '../../graph/units.ts';
import { mapScaleOf } from '../ifc-units/map-scale.ts';
import { frameAt, IDENTITY, inverse, type Matrix, multiply, scaled } from '../motion.ts';
import { areAlike } from './alike.ts';
import type { Trades } from './trades.ts';

/** A millimetre in a kilometre. */
const SAME_STRETCH = 1e-6;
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
    const position = positionOf(graph, node, millimetres);
    if (!position.frame.every(Number.isFinite))
      refuse(
        node,
        'has no readable position, or a scale that does not fit the units of the model and the map.',
      );
    return position;
  }) as [MapPosition, MapPosition];
  const other = trades.placeOf(reference);
  if (own.map !== common.map)
    refuse(operation, `is on the map ${own.map}, and ${other} is on ${common.map}.`);
  if (own.datum && common.datum && own.datum !== common.datum)
    refuse(operation, `measures heights from ${own.datum}, and ${other} from ${common.datum}.`);
  if (Math.abs(own.stretch - common.stretch) > SAME_STRETCH)
    refuse(operation, `has another scale than ${other}, so its objects would change size.`);
  return multiply(inverse(common.frame), own.frame);
}

interface MapPosition {
  map: string;
  datum: string;
  stretch: number;
  /** The model's origin and axes on the map, in millimetres on the ground. */
  frame: Matrix;
}

function positionOf(graph: InstanceGraph, conversion: number, millimetres: number): MapPosition {
  const { mapMetres, stretch } = mapScaleOf(graph, conversion, millimetres / 1000);
  const [east, north, height, across, along] = (
    ['Eastings', 'Northings', 'OrthogonalHeight', 'XAxisAbscissa', 'XAxisOrdinate'] as const
  ).map((name) => numberAt(graph, conversion, `IFCMAPCONVERSION.${name}`));
  const map = nodeAt(graph, conversion, 'IFCMAPCONVERSION.TargetCRS');
  // These are read by position, since IFC4 and IFC4X3 agree on that but not on which entity declares them.
  const [name = '', , , datum = '', , zone = ''] = parametersOf(graph, map).map((text) =>
    text.toUpperCase().replace(/^\$$|[\s']/g, ''),
  );
  return {
    // A code names its zone too.
    map: /^EPSG:\d+$/.test(name) ? name : `${name} ${zone}`.trim(),
    datum,
    stretch,
    frame: frameAt(
      scaled([east ?? Number.NaN, north ?? Number.NaN, height ?? Number.NaN], (mapMetres * 1000) / stretch),
      [0, 0, 1],
      [across ?? (along ? 0 : 1), along ?? 0, 0],
    ),
  };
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
