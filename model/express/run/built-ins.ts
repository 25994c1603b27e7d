/** Clauses 14 to 16: the built-in constants, functions and procedures. */
import { not, or, valueEqual } from './comparison.ts';
import type { Evaluation } from './evaluation.ts';
import { formatNumber } from './format.ts';
import { computed, finite } from './operators.ts';
import {
  Aggregate,
  asAggregate,
  asNumber,
  asString,
  Bits,
  type Datum,
  giveUp,
  type Logical,
  mismatch,
  plain,
  UNKNOWN,
} from './values.ts';

export const CONSTANTS = new Map<string, Datum>([
  ['TRUE', true],
  ['FALSE', false],
  ['UNKNOWN', UNKNOWN],
  ['PI', Math.PI],
  ['CONST_E', Math.E],
]);

/** A built-in function. Its `length` is one more than the number of its arguments in EXPRESS. */
type BuiltIn = (run: Evaluation, first: Datum, second: Datum) => Datum;

/** Makes a function whose result is indeterminate if its argument is. */
function of<Argument>(
  convert: (datum: Datum) => Argument | null,
  compute: (argument: Argument) => Datum,
): BuiltIn {
  return (_, datum) => {
    const argument = convert(datum);
    return argument === null ? null : compute(argument);
  };
}

const numeric = (compute: (value: number) => number): BuiltIn =>
  of(asNumber, (value) => computed(compute(value)));
const lastIndex = ({ first, members }: Aggregate): number => first + members.length - 1;

function valueIn(run: Evaluation, members: Datum[], wanted: Datum): Logical {
  run.spend(members.length);
  return members.reduce<Logical>(
    (found, member) => (found === true ? found : or(found, valueEqual(member, wanted, run))),
    false,
  );
}

export const FUNCTIONS = new Map<string, BuiltIn>(
  Object.entries({
    ABS: numeric(Math.abs),
    ACOS: numeric(Math.acos),
    ASIN: numeric(Math.asin),
    COS: numeric(Math.cos),
    EXP: numeric(Math.exp),
    LOG: numeric(Math.log),
    LOG2: numeric(Math.log2),
    LOG10: numeric(Math.log10),
    SIN: numeric(Math.sin),
    SQRT: numeric(Math.sqrt),
    TAN: numeric(Math.tan),
    ATAN(_, over, under) {
      const [y, x] = [asNumber(over), asNumber(under)];
      return y === null || x === null ? null : computed(Math.atan(y / x));
    },
    ODD(_, datum) {
      const value = asNumber(datum);
      return value === null ? UNKNOWN : Math.abs(value % 2) === 1;
    },
    BLENGTH: of(plain, (value) =>
      value instanceof Bits ? value.digits.length : mismatch('a binary', value),
    ),
    LENGTH: of(asString, (text) => [...text].length),
    VALUE: of(asString, (text) =>
      /^[+-]?\d+(\.\d*(E[+-]?\d+)?)?$/i.test(text) ? finite(Number(text)) : null,
    ),
    FORMAT(_, number, format) {
      const [value, form] = [asNumber(number), asString(format)];
      return value === null || form === null ? null : formatNumber(value, form);
    },
    EXISTS: (_, datum) => datum !== null,
    NVL: (_, datum, substitute) => datum ?? substitute,
    SIZEOF: of(asAggregate, ({ members }) => members.length),
    LOINDEX: of(asAggregate, ({ first }) => first),
    HIINDEX: of(asAggregate, lastIndex),
    LOBOUND: of(asAggregate, ({ kind, first, bounds }) => (kind === 'ARRAY' ? first : (bounds?.[0] ?? 0))),
    HIBOUND: of(asAggregate, (each) =>
      each.kind === 'ARRAY' ? lastIndex(each) : finite(each.bounds?.[1] ?? Number.NaN),
    ),
    VALUE_IN(run, datum, wanted) {
      const aggregate = asAggregate(datum);
      return aggregate === null || wanted === null ? UNKNOWN : valueIn(run, aggregate.members, wanted);
    },
    VALUE_UNIQUE(run, datum) {
      const members = asAggregate(datum)?.members;
      return members
        ? not(
            members.reduce<Logical>(
              (twice, member, at) => or(twice, valueIn(run, members.slice(0, at), member)),
              false,
            ),
          )
        : UNKNOWN;
    },
    TYPEOF: (run, datum) => run.typesOf(datum),
    USEDIN: (run, datum, role) => run.usedIn(datum, asString(role)),
    ROLESOF: (run, datum) => run.rolesOf(datum),
  } satisfies Record<string, BuiltIn>),
);

/** The built-in procedures. Each returns the list that its first argument becomes. */
export const PROCEDURES = new Map<string, (args: Datum[]) => Datum>([
  ['INSERT', ([list = null, member = null, after = null]) => spliced(list, asNumber(after), 0, [member])],
  ['REMOVE', ([list = null, place = null]) => spliced(list, (asNumber(place) ?? 0) - 1, 1, [])],
]);

function spliced(datum: Datum, at: number | null, removed: number, added: Datum[]): Datum {
  const list = asAggregate(datum);
  if (list === null || at === null || at < 0 || at + removed > list.members.length)
    giveUp('it inserts or removes outside a list');
  return new Aggregate('LIST', list.members.toSpliced(at, removed, ...added));
}
