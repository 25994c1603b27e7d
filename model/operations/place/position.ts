import { Failure } from '../../failure.ts';
import { columnOf, cross, dot, frameAt, unit, type Vector } from '../../product/motion.ts';

/** Where a model's origin lies in the assembly, in millimetres, and where its Z and X axes point. */
export interface Position {
  at: Vector;
  z: Vector;
  x: Vector;
}

export interface WantedPosition {
  at: Vector;
  z?: Vector | undefined;
  x?: Vector | undefined;
}

/** The sine of the angle below which two axes count as parallel. CAD systems differ on what smaller angles mean. */
const PARALLEL = 1e-6;
const ROUNDING = 1e-12;

/** Completes a position, with axes of length one that stand at right angles. */
export function positionOf({ at, z = [0, 0, 1], x }: WantedPosition): Position {
  const up = directionOf('Z', z);
  const isAcross = (other: Vector): boolean => Math.hypot(...cross(up, other)) >= PARALLEL;
  const usual: Vector = isAcross([1, 0, 0]) ? [1, 0, 0] : [0, 0, 1];
  const along = x ? directionOf('X', x) : usual;
  if (!isAcross(along))
    throw new Failure(
      'bad-axes',
      `The Z axis ${z} and the X axis ${x} are parallel, so they do not say how the model is turned. Give an X axis across the Z axis.`,
    );
  const isSquare = Math.abs(dot(up, along)) < ROUNDING;
  return {
    at: withoutNegativeZero(at),
    z: withoutNegativeZero(up),
    x: withoutNegativeZero(isSquare ? along : columnOf(frameAt(at, up, along), 0)),
  };
}

/** A direction that has length one already keeps its digits, so that giving it again changes no line. */
function directionOf(axis: string, vector: Vector): Vector {
  const length = Math.hypot(...vector);
  if (length > 0 && Number.isFinite(length)) return Math.abs(length - 1) < ROUNDING ? vector : unit(vector);
  throw new Failure('bad-axes', `The ${axis} axis ${vector} has no direction. Give one such as 0,1,0.`);
}

function withoutNegativeZero(vector: Vector): Vector {
  return vector.map((part) => part + 0) as Vector;
}
