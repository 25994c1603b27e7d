/** STEP's units, in millimetres, minutes and radians. */
import { MILLIMETRES } from '../product/placement.ts';
import type { Item } from './item.ts';

/** What a curve's numbers are multiplied by. */
export interface Scales {
  length: number;
  angle: number;
}

/** The exponents of length and of time. */
type Dimensions = [number, number];

const DEEPEST_UNIT = 8;

function scaleOf(unit: Item, depth = 0): [factor: number, ...Dimensions] {
  if (depth > DEEPEST_UNIT) unit.refuse('is defined by itself. Define it by an SI unit.');
  if (unit.is(/^DERIVED_UNIT$/))
    return unit.links(0).reduce<[number, ...Dimensions]>(
      ([factor, length, time], element) => {
        const [[each, ...dimensions], power] = [scaleOf(element.link(0), depth + 1), element.number(1)];
        return [factor * each ** power, length + dimensions[0] * power, time + dimensions[1] * power];
      },
      [1, 0, 0],
    );
  if (unit.is(/^CONVERSION_BASED_UNIT$/)) {
    const [own, first] = unit.own('CONVERSION_BASED_UNIT', 1);
    const [value, base] = valueAndUnit(own.link(first + 1));
    const [factor, ...dimensions] = scaleOf(base, depth + 1);
    return [value * factor, ...dimensions];
  }
  if (unit.is(/^CONTEXT_DEPENDENT_UNIT$/)) {
    const [own, first] = unit.own('CONTEXT_DEPENDENT_UNIT', 1);
    if (/^(revolution|tooth)$/i.test(own.string(first))) return [1, 0, 0];
  }
  const [own, first] = unit.own('SI_UNIT', 1);
  const [prefix = Number.NaN, name] = [MILLIMETRES[own.text(first)], own.text(first + 1)];
  const known: Record<string, [number, ...Dimensions]> = {
    '.METRE.': [prefix, 1, 0],
    '.SECOND.': [prefix / 60_000, 0, 1],
    '.HERTZ.': [prefix * 0.06, 0, -1],
    '.RADIAN.': [prefix / 1000, 0, 0],
  };
  return (prefix > 0 && known[name]) || unit.refuse('is not a known unit. Define it by an SI unit.');
}

function valueAndUnit(measure: Item): [number, Item] {
  const [own, first] = measure.own('MEASURE_WITH_UNIT', measure.is(/REPRESENTATION_ITEM$/) ? 1 : 0);
  return [own.number(first), own.link(first + 1)];
}

export function measured(measure: Item, [length, time]: Dimensions): number {
  const [value, unit] = valueAndUnit(measure);
  const [factor, ...found] = scaleOf(unit);
  if (found[0] !== length || found[1] !== time)
    measure.refuse('has a unit of the wrong kind. Correct the unit.');
  return value * factor;
}

export function scalesIn(representation: Item): Scales {
  const context = representation.link(2);
  const [own, first] = context.own('GLOBAL_UNIT_ASSIGNED_CONTEXT', 2);
  const [length, angle] = [/^LENGTH_UNIT$/, /^PLANE_ANGLE_UNIT$/].map((kind) =>
    own.links(first).find((unit) => unit.is(kind)),
  );
  if (!length) return context.refuse('has no unit of length. Assign one.');
  return { length: scaleOf(length)[0], angle: angle ? scaleOf(angle)[0] : Number.NaN };
}
