/** Values while rules run. None is ever changed: an assignment to a part makes a new whole. */
import type { Domain } from '../domain.ts';
import type { Shape } from '../shape.ts';
import type { AggregateKind } from '../syntax.ts';

export const UNKNOWN: symbol = Symbol('UNKNOWN');
export type Logical = boolean | symbol;

/** Null is the indeterminate `?`. */
export type Plain = null | Logical | number | string | EnumerationItem | Bits | Aggregate | EntityValue;
export type Datum = Plain | Typed;

/** A rule that meets this has no result. It is no `Error`, since a stack would cost more than the rule. */
export class Unevaluable {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export const MISFIT = 'it needs an instance that is missing, or does not fit the schema';

export function giveUp(reason: string): never {
  throw new Unevaluable(reason);
}

export class EnumerationItem {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export class Bits {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }
}

/** A value of a defined type, which TYPEOF and the order of enumerations need to know. */
export class Typed {
  readonly domain: Domain;
  readonly value: Plain;
  /** It named its type, as a value of a select does. Two such values of different types are different members. */
  readonly isChosen: boolean;

  constructor(domain: Domain, value: Plain, isChosen = false) {
    this.isChosen = isChosen;
    this.domain = domain;
    this.value = value;
  }
}

export function plain(datum: Datum): Plain {
  return datum instanceof Typed ? datum.value : datum;
}

/** Below this, looking through the members is quicker than making an index. */
const INDEXED_FROM = 8;

export class Aggregate {
  /** An initializer such as `[1, 2]` has no kind until it meets one. */
  readonly kind: AggregateKind | undefined;
  readonly members: Datum[];
  /** The index of the first member. */
  readonly first: number;
  /** The declared bounds, if they are known. */
  readonly bounds: [number, number] | undefined;
  /** What functions of one argument have made of it. Undefined unless it is kept, and so may be asked about again. */
  results: Map<object, Datum> | null | undefined;
  #keys: Set<unknown> | undefined;
  #searches = 0;

  constructor(kind: Aggregate['kind'], members: Datum[], first = 1, bounds?: [number, number]) {
    this.kind = kind;
    this.members = members;
    this.first = first;
    this.bounds = bounds;
  }

  /** This set and these members, which differ from each other. The index passes to the result, which is most often what is searched next. */
  union(others: Datum[]): Aggregate {
    const added = others.filter((member) => !this.has(keyOf(member)));
    if (added.length === 0) return this;
    const members = this.members.slice();
    for (const member of added) {
      members.push(member);
      this.#keys?.add(keyOf(member));
    }
    const grown = new Aggregate('SET', members);
    grown.#keys = this.#keys;
    grown.#searches = this.#searches;
    this.#keys = undefined;
    return grown;
  }

  /** Whether a member has this `keyOf`. */
  has(key: unknown): boolean {
    const { members } = this;
    // An instance is its own key, and the engine looks for one faster than it hashes a few dozen.
    if (key instanceof EntityValue && !this.#keys && (members.length < 64 || this.#searches++ < 4))
      return members.includes(key);
    if (!this.#keys && members.length >= INDEXED_FROM && ++this.#searches > 2)
      this.#keys = new Set(members.map(keyOf));
    if (this.#keys) return this.#keys.has(key);
    for (const member of members) if (keyOf(member) === key) return true;
    return false;
  }
}

let serials = 0;

/** An instance of the population, or one that an expression has built. */
export class EntityValue {
  /** The instance's node in the graph, or -1 if an expression built the instance. */
  readonly node: number;
  readonly serial = serials++;
  /** The values of its attributes, by slot. Each is decoded when it is first asked for. */
  readonly values: (Datum | undefined)[];
  /** The results of USEDIN for this instance so far, by role. */
  users: Map<string, Aggregate> | undefined;
  readonly #shape: Shape | undefined;

  constructor(node: number, shape: Shape | undefined, values: (Datum | undefined)[] = []) {
    this.node = node;
    this.#shape = shape;
    this.values = values;
  }

  get shape(): Shape {
    return this.#shape ?? giveUp(MISFIT);
  }
}

/** Two values are instance equal exactly when their keys are identical. */
export function keyOf(datum: Datum): unknown {
  if (typeof datum !== 'object' || datum === null || datum instanceof EntityValue) return datum;
  if (datum instanceof Typed) return keyOf(datum.value);
  return `\0${spelling(datum)}`;
}

export function spelling(datum: Datum): string {
  const value = plain(datum);
  if (value instanceof EntityValue) return `#${value.serial}`;
  if (value instanceof EnumerationItem) return `.${value.name}.`;
  if (value instanceof Bits) return `%${value.digits}`;
  if (!(value instanceof Aggregate)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  const members = value.members.map(spelling);
  return `[${isOrdered(value) ? members : members.sort()}]`;
}

export function isOrdered({ kind }: Aggregate): boolean {
  return kind !== 'SET' && kind !== 'BAG';
}

/** Whether two values that have the same key are the same member of a set. */
export function areOneMember(a: Datum, b: Datum): boolean {
  return !(a instanceof Typed && b instanceof Typed && a.isChosen && b.isChosen && a.domain !== b.domain);
}

export function distinct(members: Datum[]): Datum[] {
  if (members.length < 2) return members;
  const seen = new Map<unknown, Datum[]>();
  return members.filter((member) => {
    const twins = seen.get(keyOf(member)) ?? [];
    if (twins.some((twin) => areOneMember(twin, member))) return false;
    seen.set(keyOf(member), [...twins, member]);
    return true;
  });
}

export function asLogical(datum: Datum): Logical {
  const value = plain(datum);
  if (typeof value === 'boolean' || typeof value === 'symbol') return value;
  return value === null ? UNKNOWN : mismatch('a logical value', value);
}

export function asNumber(datum: Datum): number | null {
  const value = plain(datum);
  return typeof value === 'number' || value === null ? value : mismatch('a number', value);
}

export function asString(datum: Datum): string | null {
  const value = plain(datum);
  return typeof value === 'string' || value === null ? value : mismatch('a string', value);
}

export function asAggregate(datum: Datum): Aggregate | null {
  const value = plain(datum);
  return value instanceof Aggregate || value === null ? value : mismatch('an aggregate', value);
}

export function mismatch(wanted: string, found: Plain): never {
  const kinds = [
    [Aggregate, 'an aggregate'],
    [EntityValue, 'an instance'],
    [EnumerationItem, 'an enumeration item'],
    [Bits, 'a binary'],
  ] as const;
  const kind =
    kinds.find(([type]) => found instanceof type)?.[1] ??
    (typeof found === 'number' || typeof found === 'string' ? `a ${typeof found}` : 'a logical value');
  return giveUp(`it has ${kind} where it needs ${wanted}`);
}
