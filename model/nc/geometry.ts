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
import type { StrictInstance } from './strict-instance.ts';
import type { Scales } from './units.ts';

/** In millimetres. Points that are nearer are one point, since exporters round. */
export const SAME_POINT = 0.002;
/** How far an end may lie from its circle. */
const ON_CURVE = 0.01;
const TURN = 2 * Math.PI;
const MOST_TURNS = 10_000;

export function pointOf(instance: StrictInstance, scale: number): Vector {
  instance.requireType(/^(CARTESIAN_POINT|DIRECTION)$/, 'a point or a direction');
  const numbers = instance.numbers(
    instance.is(/^DIRECTION$/) ? 'DIRECTION.direction_ratios' : 'CARTESIAN_POINT.coordinates',
  );
  if (numbers.length !== 3) instance.refuse('does not have three coordinates. Give it x, y and z.');
  return scaled(numbers as Vector, scale);
}

export function directionOf(instance: StrictInstance): Vector {
  const ratios = pointOf(instance, 1);
  return ratios.some(Boolean) ? unit(ratios) : instance.refuse('has no length. Give it a direction.');
}

export function placementOf(instance: StrictInstance, scale: number): Matrix {
  instance.requireType(/^AXIS2_PLACEMENT_3D$/, 'an axis2_placement_3d');
  const [z, x] = (['AXIS2_PLACEMENT_3D.axis', 'AXIS2_PLACEMENT_3D.ref_direction'] as const).map((axis) => {
    const direction = instance.followOptional(axis);
    return direction && directionOf(direction);
  });
  if (x && Math.hypot(...cross(z ?? [0, 0, 1], x)) < 1e-9)
    instance.refuse('has parallel axes. Correct its ref_direction.');
  return frameAt(pointOf(instance.follow('PLACEMENT.location'), scale), z ?? [0, 0, 1], x ?? [1, 0, 0]);
}

/** The placement of a plane, whose z axis is the normal. ISO 14649's own examples write ELEMENTARY_SURFACE for PLANE. */
export function planeOf(instance: StrictInstance, scale: number): Matrix {
  return placementOf(
    instance.requireType(/^(PLANE|ELEMENTARY_SURFACE)$/, 'a plane').follow('ELEMENTARY_SURFACE.position'),
    scale,
  );
}

/** Turns curves into paths, whose first vertex is the start. It counts them, since curves may use each other many times over. */
export class CurveReader {
  readonly #limits: Limits;
  #vertices = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  read(curve: StrictInstance, scales: Scales, depth = 0): Vertex[] {
    if (curve.type === 'COMPOSITE_CURVE') return this.#joined(curve, scales, depth);
    const path =
      curve.type === 'TRIMMED_CURVE'
        ? trimmed(curve, scales)
        : curve
            .requireType(/^POLYLINE$/, 'a polyline, a composite curve, or a trimmed line, circle or helix')
            .followAll('POLYLINE.points')
            .map((point) => ({ to: pointOf(point, scales.length) }));
    if (path.length === 0) curve.refuse('has no points. Give it some.');
    this.#vertices += path.length;
    const { workplanMoves } = this.#limits;
    if (this.#vertices > 2 * workplanMoves) throw tooManyMoves(workplanMoves);
    return path;
  }

  #joined(curve: StrictInstance, scales: Scales, depth: number): Vertex[] {
    if (depth > this.#limits.nesting)
      curve.refuse(`is nested too deeply, or holds itself. ${raiseLimit('nesting')}`);
    const path: Vertex[] = [];
    for (const segment of curve.followAll('COMPOSITE_CURVE.segments')) {
      const part = this.read(segment.follow('COMPOSITE_CURVE_SEGMENT.parent_curve'), scales, depth + 1);
      const [start, ...rest] = (
        segment.flag('COMPOSITE_CURVE_SEGMENT.same_sense') === false ? reversed(part) : part
      ) as [Vertex];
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

function trimmed(curve: StrictInstance, scales: Scales): Vertex[] {
  const basis = curve
    .follow('TRIMMED_CURVE.basis_curve')
    .requireType(/^(LINE|CIRCLE|HELIX)$/, 'a line, a circle or a helix');
  const [from, to] = (['TRIMMED_CURVE.trim_1', 'TRIMMED_CURVE.trim_2'] as const).map((end) => {
    const [[point], [parameter]] = [curve.followAll(end), curve.numbers(end)];
    if (
      point &&
      (parameter === undefined || curve.spelling('TRIMMED_CURVE.master_representation') !== '.PARAMETER.')
    )
      return pointOf(point, scales.length);
    const found = parameter === undefined ? undefined : pointAt(basis, parameter, scales);
    return found?.every(Number.isFinite)
      ? found
      : curve.refuse('has an end that cannot be placed. Trim it by points.');
  }) as [Vector, Vector];
  if (basis.type === 'LINE') return [{ to: from }, { to }];

  const frame = placementOf(basis.follow('CONIC.position'), scales.length);
  const sense =
    curve.flag('TRIMMED_CURVE.sense_agreement') ?? curve.refuse('has no sense. Give it .T. or .F.');
  const about = { centre: columnOf(frame, 3), axis: scaled(columnOf(frame, 2), sense ? 1 : -1) };
  const [a, b] = [radial(about, from), radial(about, to)];
  const angle = (Math.atan2(dot(cross(a, b), about.axis), dot(a, b)) + TURN) % TURN;
  const rise = dot(plus(to, from, -1), about.axis);
  // NIST's helix does not say whether it is left-handed or right-handed, so the ends and the sense decide.
  const pitch =
    basis.type === 'HELIX'
      ? Math.abs(basis.requireCount(4).number('HELIX.rise_per_turn')) * scales.length
      : 0;
  const turns = pitch > 0 ? Math.round(Math.abs(rise) / pitch - angle / TURN) : 0;
  const sweep = pitch === 0 && distance(from, to) < 1e-9 ? TURN : angle + turns * TURN;
  const radius = basis.number('CIRCLE.radius') * scales.length;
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

function pointAt(basis: StrictInstance, parameter: number, { length, angle }: Scales): Vector | undefined {
  if (basis.type === 'HELIX') return undefined;
  if (basis.type === 'LINE') {
    const vector = basis.follow('LINE.dir');
    return plus(
      pointOf(basis.follow('LINE.pnt'), length),
      directionOf(vector.follow('VECTOR.orientation')),
      parameter * vector.number('VECTOR.magnitude') * length,
    );
  }
  const local: Vector = [Math.cos(parameter * angle), Math.sin(parameter * angle), 0];
  return moved(
    placementOf(basis.follow('CONIC.position'), length),
    scaled(local, basis.number('CIRCLE.radius') * length),
  );
}

/** Whether every direction in a curve of tool axes points along z. */
export function isUpright(axes: Vertex[]): boolean {
  return axes.every(({ to }) => distance(unit(to), [0, 0, 1]) < 1e-6);
}
