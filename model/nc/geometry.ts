/** The points, placements and curves of ISO 10303-42 that toolpaths are made of. */
import { Failure } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import {
  columnOf,
  cross,
  distance,
  dot,
  frameAt,
  type Matrix,
  moved,
  plus,
  scaled,
  unit,
  type Vector,
} from '../product/motion.ts';
import { radial, reversed, type Vertex } from './arcs.ts';
import type { Item } from './item.ts';
import type { Scales } from './units.ts';

/** In millimetres. Points that are nearer are one point, since exporters round. */
export const SAME_POINT = 0.002;
/** How far an end may lie from its circle. */
const ON_CURVE = 0.01;
const TURN = 2 * Math.PI;
const MOST_TURNS = 10_000;

export function pointOf(item: Item, scale: number): Vector {
  const numbers = item.shaped(/^(CARTESIAN_POINT|DIRECTION)$/, 'a point or a direction').numbers(1);
  if (numbers.length !== 3) item.refuse('does not have three coordinates. Give it x, y and z.');
  return scaled(numbers as Vector, scale);
}

export function directionOf(item: Item): Vector {
  const ratios = pointOf(item, 1);
  return ratios.some(Boolean) ? unit(ratios) : item.refuse('has no length. Give it a direction.');
}

export function placementOf(item: Item, scale: number): Matrix {
  const [z, x] = [2, 3].map((at) => {
    const direction = item.shaped(/^AXIS2_PLACEMENT_3D$/, 'an axis2_placement_3d').optionalLink(at);
    return direction && directionOf(direction);
  });
  if (x && Math.hypot(...cross(z ?? [0, 0, 1], x)) < 1e-9)
    item.refuse('has parallel axes. Correct its ref_direction.');
  return frameAt(pointOf(item.link(1), scale), z ?? [0, 0, 1], x ?? [1, 0, 0]);
}

/** Its z axis is the normal. ISO 14649's own examples write the supertype. */
export function planeOf(item: Item, scale: number): Matrix {
  return placementOf(item.shaped(/^(PLANE|ELEMENTARY_SURFACE)$/, 'a plane').link(1), scale);
}

/** Turns curves into paths, whose first vertex is the start. It counts them, since curves may use each other many times over. */
export class CurveReader {
  readonly #limits: Limits;
  #vertices = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  read(curve: Item, scales: Scales, depth = 0): Vertex[] {
    if (curve.type === 'COMPOSITE_CURVE') return this.#joined(curve, scales, depth);
    const path =
      curve.type === 'TRIMMED_CURVE'
        ? trimmed(curve, scales)
        : curve
            .shaped(/^POLYLINE$/, 'a polyline, a composite curve, or a trimmed line, circle or helix')
            .links(1)
            .map((point) => ({ to: pointOf(point, scales.length) }));
    if (path.length === 0) curve.refuse('has no points. Give it some.');
    this.#vertices += path.length;
    const { workplanMoves } = this.#limits;
    if (this.#vertices > 2 * workplanMoves) throw tooManyMoves(workplanMoves);
    return path;
  }

  #joined(curve: Item, scales: Scales, depth: number): Vertex[] {
    if (depth > this.#limits.nesting)
      curve.refuse(`is nested too deeply, or holds itself. ${raiseLimit('nesting')}`);
    const path: Vertex[] = [];
    for (const segment of curve.links(1)) {
      const part = this.read(segment.link(2), scales, depth + 1);
      const [start, ...rest] = (segment.flag(1) === false ? reversed(part) : part) as [Vertex];
      const gap = distance(start.to, (path.at(-1) ?? start).to);
      if (gap > ON_CURVE)
        segment.refuse(`starts ${gap.toPrecision(3)} mm from the end of the segment before. Close the gap.`);
      if (path.length === 0) path.push(start);
      for (const vertex of rest) path.push(vertex);
    }
    return path.length > 0 ? path : curve.refuse('has no segments. Give it some.');
  }
}

export function tooManyMoves(limit: number): Failure {
  return new Failure('limit', `The workplan has more than ${limit} moves. ${raiseLimit('workplanMoves')}`);
}

function trimmed(curve: Item, scales: Scales): Vertex[] {
  const basis = curve.link(1).shaped(/^(LINE|CIRCLE|HELIX)$/, 'a line, a circle or a helix');
  const [from, to] = [2, 3].map((at) => {
    const [[point], [parameter]] = [curve.links(at), curve.numbers(at)];
    if (point && (parameter === undefined || curve.text(5) !== '.PARAMETER.'))
      return pointOf(point, scales.length);
    const found = parameter === undefined ? undefined : pointAt(basis, parameter, scales);
    return found?.every(Number.isFinite)
      ? found
      : curve.refuse('has an end that cannot be placed. Trim it by points.');
  }) as [Vector, Vector];
  if (basis.type === 'LINE') return [{ to: from }, { to }];

  const frame = placementOf(basis.link(1), scales.length);
  const sense = curve.flag(4) ?? curve.refuse('has no sense. Give it .T. or .F.');
  const about = { centre: columnOf(frame, 3), axis: scaled(columnOf(frame, 2), sense ? 1 : -1) };
  const [a, b] = [radial(about, from), radial(about, to)];
  const angle = (Math.atan2(dot(cross(a, b), about.axis), dot(a, b)) + TURN) % TURN;
  const rise = dot(plus(to, from, -1), about.axis);
  // NIST's HELIX(name, placement, radius, rise per turn) is of either hand, so the ends and the sense decide.
  const pitch = basis.type === 'HELIX' ? Math.abs(basis.counted(4).number(3)) * scales.length : 0;
  const turns = pitch > 0 ? Math.round(Math.abs(rise) / pitch - angle / TURN) : 0;
  const sweep = pitch === 0 && distance(from, to) < 1e-9 ? TURN : angle + turns * TURN;
  const radius = basis.number(2) * scales.length;
  const misses = [
    Math.hypot(...a) - radius,
    Math.hypot(...b) - radius,
    Math.abs(rise) - (pitch * sweep) / TURN,
  ];
  if (!(radius > 0 && sweep > 0 && turns <= MOST_TURNS) || misses.some((miss) => Math.abs(miss) > ON_CURVE))
    curve.refuse(
      `has ends that do not fit its ${basis.type.toLowerCase()}. Correct the ends, the radius or the sense.`,
    );
  return [{ to: from }, { to, arc: { ...about, sweep } }];
}

function pointAt(basis: Item, parameter: number, { length, angle }: Scales): Vector | undefined {
  if (basis.type === 'HELIX') return undefined;
  if (basis.type === 'LINE') {
    const vector = basis.link(2);
    return plus(
      pointOf(basis.link(1), length),
      directionOf(vector.link(1)),
      parameter * vector.number(2) * length,
    );
  }
  const local: Vector = [Math.cos(parameter * angle), Math.sin(parameter * angle), 0];
  return moved(placementOf(basis.link(1), length), scaled(local, basis.number(2) * length));
}

/** For a curve of tool axes. */
export function isUpright(axes: Vertex[]): boolean {
  return axes.every(({ to }) => distance(unit(to), [0, 0, 1]) < 1e-6);
}
