/** Clause 12: the binary operators, but for AND and OR, which need not look at both operands. */
import { and, difference, instanceEqual, isIn, less, like, not, valueEqual } from './comparison.ts';
import type { Evaluation } from './evaluation.ts';
import {
  Aggregate,
  asLogical,
  asNumber,
  Bits,
  type Datum,
  distinct,
  EntityValue,
  giveUp,
  keyOf,
  mismatch,
  type Plain,
  plain,
  UNKNOWN,
} from './values.ts';

export type Operator = (left: Datum, right: Datum, run: Evaluation) => Datum;

export function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** An indeterminate result would let the rule pass. */
export function computed(value: number): number {
  return finite(value) ?? giveUp('its arithmetic has no result, as when dividing by zero');
}

function arithmetic(compute: (a: number, b: number) => number): Operator {
  return (left, right) => {
    const [a, b] = [asNumber(left), asNumber(right)];
    return a === null || b === null ? null : computed(compute(a, b));
  };
}

function overloaded(
  onNumbers: (a: number, b: number) => number,
  otherwise: (a: Plain, b: Plain, left: Datum, right: Datum, run: Evaluation) => Datum,
): Operator {
  return (left, right, run) => {
    const [a, b] = [plain(left), plain(right)];
    if (typeof a === 'number' && typeof b === 'number') return computed(onNumbers(a, b));
    return a === null || b === null ? null : otherwise(a, b, left, right, run);
  };
}

const membersOf = (value: Plain, whole: Datum): Datum[] =>
  value instanceof Aggregate ? value.members : [whole];

function sum(a: Plain, b: Plain, left: Datum, right: Datum, run: Evaluation): Datum {
  if (typeof a === 'string' && typeof b === 'string') {
    run.spend((a.length + b.length) >> 4);
    return a + b;
  }
  if (a instanceof Bits && b instanceof Bits)
    return new Bits(sum(a.digits, b.digits, left, right, run) as string);
  if (!(a instanceof Aggregate || b instanceof Aggregate))
    return mismatch('two numbers, two strings or an aggregate', typeof a === 'number' ? b : a);
  const [first, second] = [membersOf(a, left), membersOf(b, right)];
  const kind = (a instanceof Aggregate ? a.kind : undefined) ?? (b instanceof Aggregate ? b.kind : undefined);
  run.spend(((first.length + second.length) >> 3) + 1);
  if (kind !== 'SET') return new Aggregate(kind, first.concat(second));
  if (!(a instanceof Aggregate && a.kind === 'SET'))
    return new Aggregate(kind, distinct(first.concat(second)));
  const isSet = second.length === 1 || (b instanceof Aggregate && b.kind === 'SET');
  return a.members.length === 0 && b instanceof Aggregate && b.kind === 'SET'
    ? b
    : a.union(isSet ? second : distinct(second));
}

function remainder(a: Plain, b: Plain, _: Datum, right: Datum, run: Evaluation): Datum {
  return a instanceof Aggregate
    ? new Aggregate(a.kind, difference(a.members, membersOf(b, right), run))
    : mismatch('two numbers or an aggregate', typeof a === 'number' ? b : a);
}

function intersection(a: Plain, b: Plain, _: Datum, __: Datum, run: Evaluation): Datum {
  if (!(a instanceof Aggregate && b instanceof Aggregate))
    return mismatch('two numbers or two aggregates', typeof a === 'number' || a instanceof Aggregate ? b : a);
  const [few, many] = a.members.length <= b.members.length ? [a, b] : [b, a];
  run.spend(few.members.length >> 2);
  const common = few.members.filter((member) => many.has(keyOf(member)));
  if (a.kind === 'SET' || b.kind === 'SET')
    return new Aggregate('SET', common.length > 1 ? distinct(common) : common);
  return new Aggregate(
    'BAG',
    common.length > 1 ? difference(common, difference(common, many.members, run), run) : common,
  );
}

export const OPERATORS: Record<string, Operator> = {
  '+': overloaded((a, b) => a + b, sum),
  '-': overloaded((a, b) => a - b, remainder),
  '*': overloaded((a, b) => a * b, intersection),
  '/': arithmetic((a, b) => a / b),
  '**': arithmetic((a, b) => a ** b),
  // The remainder has the sign of the divisor.
  DIV: arithmetic((a, b) => Math.floor(Math.trunc(a) / Math.trunc(b))),
  MOD: arithmetic((a, b) => Math.trunc(a) - Math.trunc(b) * Math.floor(Math.trunc(a) / Math.trunc(b))),
  '=': (a, b, run) => valueEqual(a, b, run),
  '<>': (a, b, run) => not(valueEqual(a, b, run)),
  ':=:': instanceEqual,
  ':<>:': (a, b) => not(instanceEqual(a, b)),
  '<': (a, b, run) => less(a, b, false, run),
  '<=': (a, b, run) => less(a, b, true, run),
  '>': (a, b, run) => less(b, a, false, run),
  '>=': (a, b, run) => less(b, a, true, run),
  IN: isIn,
  LIKE: like,
  XOR(left, right) {
    const [a, b] = [asLogical(left), asLogical(right)];
    return a === UNKNOWN || b === UNKNOWN ? UNKNOWN : a !== b;
  },
  // The two halves of an interval. If any of its three parts is indeterminate, so is the whole.
  '{}': (a, b) => (a === UNKNOWN || b === UNKNOWN ? UNKNOWN : and(asLogical(a), asLogical(b))),
  '||'(left, right, run) {
    const [a, b] = [plain(left), plain(right)];
    if (a === null || b === null) return null;
    return a instanceof EntityValue && b instanceof EntityValue
      ? run.build([...new Set([...a.shape.parts, ...b.shape.parts])], [a, b])
      : mismatch('two partial entities', a instanceof EntityValue ? b : a);
  },
};
