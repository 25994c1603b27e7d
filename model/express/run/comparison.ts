/** Clause 12.2: the relational operators. */
import type { Evaluation } from './evaluation.ts';
import {
  Aggregate,
  areOneMember,
  asAggregate,
  asString,
  Bits,
  type Datum,
  EntityValue,
  EnumerationItem,
  giveUp,
  isOrdered,
  keyOf,
  type Logical,
  mismatch,
  type Plain,
  plain,
  Typed,
  UNKNOWN,
} from './values.ts';

export function not(value: Logical): Logical {
  return value === UNKNOWN ? value : !value;
}

export function and(a: Logical, b: Logical): Logical {
  return a === false || b === false ? false : a === true && b === true ? true : UNKNOWN;
}

export function or(a: Logical, b: Logical): Logical {
  return a === true || b === true ? true : a === false && b === false ? false : UNKNOWN;
}

export function instanceEqual(left: Datum, right: Datum): Logical {
  const [a, b] = [plain(left), plain(right)];
  if (a === null || b === null) return UNKNOWN;
  if (a instanceof Aggregate && b instanceof Aggregate) return membersEqual(a, b, instanceEqual);
  return keyOf(a) === keyOf(b);
}

/** `underway` has the pairs of instances being compared, which a cycle meets again. */
export function valueEqual(left: Datum, right: Datum, run: Evaluation, underway?: Set<string>): Logical {
  const [a, b] = [plain(left), plain(right)];
  if (a === null || b === null) return UNKNOWN;
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return false;
  run.spend(1);
  if (a instanceof Aggregate && b instanceof Aggregate)
    return membersEqual(a, b, (x, y) => valueEqual(x, y, run, underway));
  if (a instanceof EntityValue && b instanceof EntityValue)
    return entitiesEqual(a, b, run, underway ?? new Set());
  return a instanceof EnumerationItem
    ? b instanceof EnumerationItem && a.name === b.name
    : a instanceof Bits && b instanceof Bits && a.digits === b.digits;
}

function membersEqual(a: Aggregate, b: Aggregate, equal: (x: Datum, y: Datum) => Logical): Logical {
  if (a.members.length !== b.members.length) return false;
  let result: Logical = true;
  if (isOrdered(a) && isOrdered(b)) {
    for (let at = 0; at < a.members.length && result !== false; at++)
      result = and(result, equal(a.members[at] as Datum, b.members[at] as Datum));
    return result;
  }
  const unmatched = [...b.members];
  for (const member of a.members) {
    const at = unmatched.findIndex((other) => equal(member, other) === true);
    if (at >= 0) unmatched.splice(at, 1);
    else if (unmatched.some((other) => equal(member, other) === UNKNOWN)) result = UNKNOWN;
    else return false;
  }
  return result;
}

function entitiesEqual(a: EntityValue, b: EntityValue, run: Evaluation, underway: Set<string>): Logical {
  const [{ entities, slots }, other] = [a.shape, b.shape];
  if (entities.size !== other.entities.size || ![...entities].every((entity) => other.entities.has(entity)))
    return false;
  const pair = `${a.serial} ${b.serial}`;
  if (underway.has(pair)) return true;
  underway.add(pair);
  let result: Logical = true;
  for (const slot of slots) {
    if (slot.origin.declaration.kind !== 'explicit') continue;
    const [x, y] = [run.attribute(a, slot), run.attribute(b, other.slotOf(slot.origin))];
    // An attribute that both instances leave unset does not make them differ.
    if (x !== null || y !== null) result = and(result, valueEqual(x, y, run, underway));
    if (result === false) break;
  }
  underway.delete(pair);
  return result;
}

/** `<` or, with `orEqual`, `<=`, which for aggregates asks for a subset. */
export function less(left: Datum, right: Datum, orEqual: boolean, run: Evaluation): Logical {
  const [a, b] = [plain(left), plain(right)];
  if (a === null || b === null) return UNKNOWN;
  if (orEqual && a instanceof Aggregate && b instanceof Aggregate)
    return difference(a.members, b.members, run).length === 0;
  const [x, y] = typeof a === 'number' && typeof b === 'number' ? [a, b] : ranks(a, b, [left, right], run);
  return orEqual ? x <= y : x < y;
}

function ranks(a: Plain, b: Plain, typed: Datum[], run: Evaluation): [number, number] | [string, string] {
  if (typeof a === 'string' && typeof b === 'string') return [a, b];
  if (a instanceof Bits && b instanceof Bits) return [a.digits, b.digits];
  const logicals: Plain[] = [false, UNKNOWN, true];
  if (logicals.includes(a) && logicals.includes(b)) return [logicals.indexOf(a), logicals.indexOf(b)];
  if (!(a instanceof EnumerationItem && b instanceof EnumerationItem))
    return mismatch('two values of one ordered type', typeof a === 'number' ? b : a);
  const lists = [
    ...typed.flatMap((each) => (each instanceof Typed ? [each.domain] : [])),
    ...run.enumerationsWith(a.name),
  ].map(({ items }) => items);
  const items =
    lists.find((each) => each.includes(a.name) && each.includes(b.name)) ??
    giveUp(`it orders ${a.name} and ${b.name}, which no enumeration has both of`);
  return [items.indexOf(a.name), items.indexOf(b.name)];
}

/** Each of `taken` removes one member at most. */
export function difference(members: Datum[], taken: Datum[], run: Evaluation): Datum[] {
  run.spend(members.length + taken.length);
  const left = Map.groupBy(taken, keyOf);
  return members.filter((member) => {
    const twins = left.get(keyOf(member));
    const at = twins?.findLastIndex((twin) => areOneMember(twin, member)) ?? -1;
    if (at >= 0) twins?.splice(at, 1);
    return at < 0;
  });
}

export function isIn(member: Datum, datum: Datum): Logical {
  const aggregate = asAggregate(datum);
  if (member === null || aggregate === null) return UNKNOWN;
  return (
    aggregate.has(keyOf(member)) || (aggregate.kind === 'ARRAY' && aggregate.has(null) ? UNKNOWN : false)
  );
}

const WILDCARDS: Record<string, RegExp> = { '@': /\p{L}/u, '^': /\p{Lu}/u, '#': /\d/, '?': /./su };

/** Follows every way through the pattern at once, so that no pattern takes exponential time. */
export function like(subject: Datum, pattern: Datum, run: Evaluation): Logical {
  const [text, form] = [asString(subject), asString(pattern)];
  if (text === null || form === null) return UNKNOWN;
  const characters = [...text];
  let reached = [0];
  for (const [, negated, escaped, token = ''] of form.matchAll(/(!?)(\\?)(.)/gsu)) {
    run.spend(characters.length);
    const [first] = reached;
    if (first === undefined) return false;
    if (!escaped && token === '*')
      reached = Array.from({ length: characters.length - first + 1 }, (_, at) => first + at);
    else if (!escaped && token === '&') reached = [characters.length];
    else if (!escaped && token === '$')
      reached = [
        ...new Set(reached.map((at) => (characters.indexOf(' ', at) + 1 || characters.length + 1) - 1)),
      ];
    else {
      const matches = (character: string): boolean =>
        (!escaped && WILDCARDS[token]?.test(character)) ||
        (character === token && (!!escaped || !WILDCARDS[token]));
      reached = reached
        .filter((at) => at < characters.length && matches(characters[at] as string) !== !!negated)
        .map((at) => at + 1);
    }
  }
  return reached.includes(characters.length);
}
