/** Points and frames in a file's own unit, read strictly: an annotation with a guessed point would mislead. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { numbersAt } from '../../graph/records.ts';
import { axesOf } from '../../product/assembly.ts';
import { frameAt, type Matrix, type Vector } from '../../product/motion.ts';

/** Its message is the cause, as the end of a sentence about an annotation or a view. */
export class Undrawable extends Error {}

export function unknownItem(graph: InstanceGraph, item: number): Undrawable {
  return new Undrawable(
    graph.isInstance(item)
      ? `Anchorage does not draw its ${graph.typeOf(item)}`
      : 'it names an instance that the file lacks',
  );
}

export function vectorOf(numbers: number[]): Vector {
  if (numbers.length !== 3 || !numbers.every(Number.isFinite))
    throw new Undrawable('one of its points or directions does not have three numbers');
  return numbers as Vector;
}

export function pointOf(graph: InstanceGraph, point: number): Vector {
  return vectorOf(numbersAt(graph, point, 'CARTESIAN_POINT.coordinates'));
}

export function frameOf(graph: InstanceGraph, placement: number): Matrix {
  if (!graph.is(placement, /^AXIS2_PLACEMENT_3D$/)) throw unknownItem(graph, placement);
  const { location, z, x } = axesOf(graph, placement);
  const direction = (ratios: number[], usual: Vector): Vector =>
    ratios.some(Boolean) ? vectorOf(ratios) : usual;
  return frameAt(vectorOf(location), direction(z, [0, 0, 1]), direction(x, [1, 0, 0]));
}
