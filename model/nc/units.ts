/** Converts measures to the units of machining, which are millimetres, minutes and radians. It refuses unknown units. */
import { NO_NODE } from '../graph/graph.ts';
import { contextUnit, type Scale, scaleOf } from '../graph/units.ts';
import { StrictInstance } from './strict-instance.ts';

/** What a curve's numbers are multiplied by. */
export interface Scales {
  length: number;
  angle: number;
}

/** The exponents of length and of time. A speed has `[1, -1]`. */
export type Dimensions = [length: number, time: number];

const SECONDS_IN_A_MINUTE = 60;

export function measured(measure: StrictInstance, [length, time]: Dimensions): number {
  const value = measure.number('MEASURE_WITH_UNIT.value_component');
  const scale = requireScale(measure.follow('MEASURE_WITH_UNIT.unit_component'));
  if (scale.length !== length || scale.time !== time)
    measure.refuse('has a unit of the wrong kind. Correct the unit.');
  return value * (scale.factor / SECONDS_IN_A_MINUTE ** time);
}

export function scalesIn(representation: StrictInstance): Scales {
  const context = representation.follow('REPRESENTATION.context_of_items');
  const { graph, node } = context;
  const [length, angle] = [contextUnit(graph, node, 'length'), contextUnit(graph, node, 'angle')];
  if (length === NO_NODE) context.refuse('has no unit of length. Assign one.');
  const factorOf = (unit: number): number => requireScale(new StrictInstance(graph, unit)).factor;
  return { length: factorOf(length), angle: angle === NO_NODE ? Number.NaN : factorOf(angle) };
}

function requireScale({ graph, node }: StrictInstance): Scale {
  const scale = scaleOf(graph, node);
  if (!('reason' in scale)) return scale;
  const problem = scale.reason === 'circular' ? 'is defined by itself' : 'is not a known unit';
  return new StrictInstance(graph, scale.node).refuse(`${problem}. Define it by an SI unit.`);
}
