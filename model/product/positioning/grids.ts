/** Placements where two axes of a grid cross. Lengths stay in the model's unit. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, numbersAt } from '../../graph/records.ts';
import { cross, frameAt, type Matrix, plus, scaled, unit, type Vector } from '../motion.ts';
import type { Curves } from './curves.ts';
import { endOf, type Station, Unreadable } from './path.ts';

type Straight = Pick<Station, 'point' | 'direction'>;

/** The sine of the angle below which two directions count as one. */
const PARALLEL = 1e-9;

/** The frame within the grid, and one of the grid's axes. Throws `Unreadable`. */
export function frameOnGrid(
  graph: InstanceGraph,
  curves: Curves,
  placement: number,
): { frame: Matrix; axis: number } {
  // IFC4X3 has put an attribute before these two, so they are told by their types.
  const [location = -1, towards = -1] = graph
    .linksOf(placement)
    .filter((node) => graph.is(node, /^IFC(VIRTUALGRIDINTERSECTION|DIRECTION)$/));
  const { point, direction } = crossingOf(graph, curves, location);
  const x = graph.is(towards, /^IFCVIRTUALGRIDINTERSECTION$/)
    ? plus(crossingOf(graph, curves, towards).point, point, -1)
    : (levelVector(numbersAt(graph, towards, 'IFCDIRECTION.DirectionRatios')) ?? direction);
  return {
    frame: frameAt(point, [0, 0, 1], x),
    axis: nodeAt(graph, location, 'IFCVIRTUALGRIDINTERSECTION.IntersectingAxes'),
  };
}

/** The direction is that of the first axis. */
function crossingOf(graph: InstanceGraph, curves: Curves, intersection: number): Straight {
  const offsets = numbersAt(graph, intersection, 'IFCVIRTUALGRIDINTERSECTION.OffsetDistances');
  const [first, second] = nodesAt(graph, intersection, 'IFCVIRTUALGRIDINTERSECTION.IntersectingAxes').map(
    (axis, at): Straight => {
      const line = straightOf(graph, curves, nodeAt(graph, axis, 'IFCGRIDAXIS.AxisCurve'));
      const direction = scaled(line.direction, senseOf(enumerationAt(graph, axis, 'IFCGRIDAXIS.SameSense')));
      // An offset moves its axis to the left.
      return { point: plus(line.point, cross([0, 0, 1], direction), offsets[at] ?? 0), direction };
    },
  );
  const sine = first && second ? cross(first.direction, second.direction)[2] : 0;
  if (!first || !second || Math.abs(sine) < PARALLEL) throw new Unreadable('its grid axes do not cross');
  const along = cross(plus(second.point, first.point, -1), second.direction)[2] / sine;
  const [x, y] = plus(first.point, first.direction, along);
  return { point: [x, y, offsets[2] ?? 0], direction: first.direction };
}

function straightOf(graph: InstanceGraph, curves: Curves, curve: number): Straight {
  const isTrimmed = graph.typeOf(curve) === 'IFCTRIMMEDCURVE';
  const basis = isTrimmed ? nodeAt(graph, curve, 'IFCTRIMMEDCURVE.BasisCurve') : curve;
  const sense = senseOf(isTrimmed ? enumerationAt(graph, curve, 'IFCTRIMMEDCURVE.SenseAgreement') : 'T');
  if (graph.typeOf(basis) === 'IFCLINE') {
    const [x = 0, y = 0] = numbersAt(
      graph,
      nodeAt(graph, basis, 'IFCLINE.Pnt'),
      'IFCCARTESIANPOINT.Coordinates',
    );
    const orientation = nodeAt(graph, nodeAt(graph, basis, 'IFCLINE.Dir'), 'IFCVECTOR.Orientation');
    const direction = levelVector(numbersAt(graph, orientation, 'IFCDIRECTION.DirectionRatios'));
    return { point: [x, y, 0], direction: scaled(direction ?? [0, 0, 0], sense) };
  }
  const path = curves.pathOf(basis);
  const { point, direction } = endOf(path);
  if (path.some((station) => Math.abs(cross(station.direction, direction)[2]) > PARALLEL))
    throw new Unreadable('Anchorage cannot find where a bent grid axis crosses another');
  return { point, direction: scaled(direction, sense) };
}

function senseOf(agreement: string): number {
  return agreement === 'F' ? -1 : 1;
}

function levelVector([x = 0, y = 0]: number[]): Vector | undefined {
  return x || y ? unit([x, y, 0]) : undefined;
}
