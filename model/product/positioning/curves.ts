/** Reads the curves that IFC places things along. Lengths stay in the model's unit. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, numberAt, numbersAt, spellingAt } from '../../graph/records.ts';
import { columnOf, cross, frameAt, type Matrix, moved, plus, scaled, unit, type Vector } from '../motion.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { bendingOf } from './curvature.ts';
import {
  distancesOf,
  joined,
  type Path,
  type Station,
  stationAt,
  throughPoints,
  traced,
  Unreadable,
  withHeights,
} from './path.ts';

/** An offset of a canted curve over a gradient over a plan is four deep. This ends a circular definition. */
const DEEPEST = 16;

/** Whether it is one of the curves that IFC4X3 has added for alignments. */
export function isAlignmentCurve(graph: InstanceGraph, node: number): boolean {
  const isComposite = graph.typeOf(node) === 'IFCCOMPOSITECURVE';
  return graph.is(
    isComposite ? nodeAt(graph, node, 'IFCCOMPOSITECURVE.Segments') : node,
    /^IFC(CURVESEGMENT|GRADIENTCURVE|SEGMENTEDREFERENCECURVE|OFFSETCURVEBYDISTANCES)$/,
  );
}

/** At a station, x points along the path and y level to the left. */
export function frameOn({ point, direction }: Station): Matrix {
  const left = cross([0, 0, 1], direction);
  return frameAt(point, left.some(Boolean) ? cross(direction, unit(left)) : [1, 0, 0], direction);
}

/** The methods throw `Unreadable`. */
export class Curves {
  /** In the model's unit of angle. */
  readonly radians: number;
  readonly #graph: InstanceGraph;
  readonly #axes: ObjectPlacements;
  readonly #paths = new Map<number, Path>();

  constructor(graph: InstanceGraph, radians: number) {
    this.#graph = graph;
    this.#axes = new ObjectPlacements(graph, 1);
    this.radians = radians;
  }

  /** A railway's cant is left out, so a canted curve gives the curve that it is based on. */
  pathOf(curve: number, depth = 0): Path {
    if (depth > DEEPEST) throw new Unreadable('the curve is defined by itself');
    const path = this.#paths.get(curve) ?? this.#read(curve, (base) => this.pathOf(base, depth + 1));
    this.#paths.set(curve, path);
    return path;
  }

  /** Reads a point by distance: how far along it is, and its offsets ahead, to the left and up. */
  measuresOf(point: number): { distance: number; offsets: Vector } {
    const graph = this.#graph;
    const distance = numberAt(graph, point, 'IFCPOINTBYDISTANCEEXPRESSION.DistanceAlong');
    if (graph.typeOf(point) !== 'IFCPOINTBYDISTANCEEXPRESSION' || distance === undefined)
      throw new Unreadable('no distance along the curve is given in the form of IFC4X3');
    if (distance !== 0 && isParameter(spellingAt(graph, point, 'IFCPOINTBYDISTANCEEXPRESSION.DistanceAlong')))
      throw new Unreadable("Anchorage cannot find a point by a curve's parameter in place of a length");
    const offsets = (['OffsetLongitudinal', 'OffsetLateral', 'OffsetVertical'] as const).map(
      (name) => numberAt(graph, point, `IFCPOINTBYDISTANCEEXPRESSION.${name}`) ?? 0,
    );
    return { distance, offsets: offsets as Vector };
  }

  #read(curve: number, pathOf: (base: number) => Path): Path {
    const graph = this.#graph;
    const type = graph.typeOf(curve);
    const segments = (): Path[] =>
      nodesAt(graph, curve, 'IFCCOMPOSITECURVE.Segments')
        .map((segment) => this.#segment(segment))
        .filter((path) => path.length > 0);
    switch (type) {
      case 'IFCPOLYLINE':
        return throughPoints(
          nodesAt(graph, curve, 'IFCPOLYLINE.Points').map((point) => columnOf(this.#axes.frameOf(point), 3)),
        );
      case 'IFCINDEXEDPOLYCURVE':
        return throughPoints(this.#indexedPoints(curve));
      case 'IFCCURVESEGMENT':
        return joined([this.#segment(curve)]);
      case 'IFCCOMPOSITECURVE':
        return joined(segments());
      case 'IFCGRADIENTCURVE':
        return withHeights(pathOf(nodeAt(graph, curve, 'IFCGRADIENTCURVE.BaseCurve')), segments());
      case 'IFCSEGMENTEDREFERENCECURVE':
        return pathOf(nodeAt(graph, curve, 'IFCSEGMENTEDREFERENCECURVE.BaseCurve'));
      case 'IFCOFFSETCURVEBYDISTANCES':
        return this.#offset(curve, pathOf(nodeAt(graph, curve, 'IFCOFFSETCURVE.BasisCurve')));
      default:
        throw new Unreadable(`Anchorage cannot follow ${type ? `an ${type}` : 'a curve that is missing'}`);
    }
  }

  /** A segment without length, such as ends every alignment, has no stations. */
  #segment(segment: number): Path {
    const graph = this.#graph;
    if (graph.typeOf(segment) !== 'IFCCURVESEGMENT')
      throw new Unreadable(`Anchorage cannot measure along an ${graph.typeOf(segment)}`);
    const parent = nodeAt(graph, segment, 'IFCCURVESEGMENT.ParentCurve');
    const [start = Number.NaN, extent = Number.NaN] = (['SegmentStart', 'SegmentLength'] as const).map(
      (name) => numberAt(graph, segment, `IFCCURVESEGMENT.${name}`),
    );
    if (extent === 0) return [];
    const { curvatureAt, lengthTo } = bendingOf(graph, parent, Math.abs(extent));
    const scale = graph.typeOf(parent) === 'IFCCIRCLE' ? this.radians : 1;
    // The drafts of IFC4X3 call the start a parameter even where it is a length, so the extent tells for both.
    const lengthOf = isParameter(spellingAt(graph, segment, 'IFCCURVESEGMENT.SegmentLength'))
      ? (parameter: number): number => lengthTo(parameter * scale)
      : (length: number): number => length;
    const from = lengthOf(start);
    const length = lengthOf(start + extent) - from;
    // A negative length runs backwards along the parent, and so bends the other way.
    const sense = Math.sign(length);
    const frame = this.#axes.frameOf(nodeAt(graph, segment, 'IFCCURVESEGMENT.Placement'));
    const [x, y] = columnOf(frame, 0);
    return traced(
      columnOf(frame, 3),
      Math.atan2(y, x),
      Math.abs(length),
      (distance) => sense * curvatureAt(from + sense * distance),
    );
  }

  #indexedPoints(curve: number): Vector[] {
    const graph = this.#graph;
    const list = nodeAt(graph, curve, 'IFCINDEXEDPOLYCURVE.Points');
    const size = graph.typeOf(list) === 'IFCCARTESIANPOINTLIST2D' ? 2 : 3;
    const numbers = numbersAt(graph, list, 'IFCCARTESIANPOINTLIST3D.CoordList');
    if (spellingAt(graph, curve, 'IFCINDEXEDPOLYCURVE.Segments').includes('IFCARCINDEX'))
      throw new Unreadable('Anchorage cannot measure along the arcs of an IFCINDEXEDPOLYCURVE');
    const listed = numbersAt(graph, curve, 'IFCINDEXEDPOLYCURVE.Segments');
    const order =
      listed.length > 0 ? listed : Array.from({ length: numbers.length / size }, (_, at) => at + 1);
    return order.map((number) => {
      const [x = Number.NaN, y = Number.NaN, z = 0] = numbers.slice((number - 1) * size, number * size);
      return [x, y, z];
    });
  }

  /** Offsets change evenly from one given point to the next, and stay as they are beyond the first and last. */
  #offset(curve: number, basis: Path): Path {
    const given = nodesAt(this.#graph, curve, 'IFCOFFSETCURVEBYDISTANCES.OffsetValues').map((point) =>
      this.measuresOf(point),
    );
    return throughPoints(
      distancesOf(basis, given).map((distance) => {
        const from = given.findLast((each) => each.distance <= distance) ?? given[0];
        const to = given.find((each) => each.distance > distance) ?? from;
        if (!from || !to) throw new Unreadable('the offset curve has no offsets');
        const part = from === to ? 0 : (distance - from.distance) / (to.distance - from.distance);
        return moved(
          frameOn(stationAt(basis, distance)),
          plus(scaled(from.offsets, 1 - part), to.offsets, part),
        );
      }),
    );
  }
}

function isParameter(spelling: string): boolean {
  return spelling.startsWith('IFCPARAMETERVALUE');
}
