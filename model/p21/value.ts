/**
 * A parameter, an anchor's item or a tag's value. Integers are `bigint` and reals are `number`, so
 * that `1` and `1.` stay apart and no integer is rounded. `$` is `null`.
 */
export type Value = Scalar | bigint | Value[] | { type: string; value: Value };

/** A value as the command line and the HTTP API give it. */
export type JsonValue = Scalar | JsonValue[] | { type: string; value: JsonValue };

type Scalar =
  | null
  | string
  | number
  /** An instance or an imported value, with its sigil: `#12`, `@3`. */
  | { ref: string }
  /** An EXPRESS constant, with its sigil: `#ORIGIN`, `@PI`. */
  | { constant: string }
  | { enum: string }
  | { derived: true }
  /** Hexadecimal digits, the first of which counts the padding bits. */
  | { binary: string }
  | { uri: string }
  /** A number that a double cannot hold, as written. */
  | { number: string };

export type Tags = Record<string, Value>;

/** A keyword with parameters: a header entity, a simple instance, or one part of a complex one. */
export interface Entity {
  type: string;
  parameters: Value[];
}

export type Instance = { id: string } & (Entity | { parts: Entity[] });

export interface Anchor {
  /** The anchor's name, without percent-encoding. */
  name: string;
  item: Value;
  tags: Tags;
}

export interface Reference {
  id: string;
  /** A `{uri}`, except in the 2013 draft's dialect, which binds any value and has tags here. */
  item: Value;
  tags: Tags;
}

/** All that comes before the data, and all that another file needs in order to link here. */
export interface Interface {
  header: Entity[];
  anchors: Anchor[];
  references: Reference[];
}

export interface DataSection {
  /** `('name',('SCHEMA'))` where a file has several sections; otherwise empty. */
  parameters: Value[];
  instances: Instance[];
}

/** A whole file as objects, for files small enough to be handled so. */
export interface ExchangeStructure extends Interface {
  data: DataSection[];
}

/** Narrows a value to one of its object forms: `is(value, 'ref')`. */
export function is<Key extends string>(
  value: Value | undefined,
  key: Key,
): value is Extract<Value, Record<Key, unknown>> {
  return typeof value === 'object' && value !== null && key in value;
}

export function partsOf(instance: Instance): Entity[] {
  return 'parts' in instance ? instance.parts : [instance];
}

/** The name under which an instance is counted: a complex one's parts are joined by `+`. */
export function typeNameOf(instance: Instance): string {
  return 'parts' in instance ? instance.parts.map((part) => part.type).join('+') : instance.type;
}

/** Rebuilds a value with each of its leaves replaced. */
function mapLeaves(value: Value, replace: (leaf: Value) => Value): Value {
  if (Array.isArray(value)) return value.map((member) => mapLeaves(member, replace));
  if (is(value, 'type')) return { type: value.type, value: mapLeaves(value.value, replace) };
  return replace(value);
}

export function mapTags<Result>(tags: Tags, replace: (value: Value) => Result): Record<string, Result> {
  return Object.fromEntries(Object.entries(tags).map(([name, value]) => [name, replace(value)]));
}

export function mapInstance(instance: Instance, replace: (leaf: Value) => Value): Instance {
  const mapEntity = ({ type, parameters }: Entity): Entity => ({
    type,
    parameters: parameters.map((parameter) => mapLeaves(parameter, replace)),
  });
  return 'parts' in instance
    ? { id: instance.id, parts: instance.parts.map(mapEntity) }
    : { id: instance.id, ...mapEntity(instance) };
}

/** Rebuilds an anchor or a reference with the leaves of its item and of its tags replaced. */
export function mapEntry<Entry extends Anchor | Reference>(
  entry: Entry,
  replace: (leaf: Value) => Value,
): Entry {
  return {
    ...entry,
    item: mapLeaves(entry.item, replace),
    tags: mapTags(entry.tags, (value) => mapLeaves(value, replace)),
  };
}

export function leavesOf(value: Value, leaves: Value[] = []): Value[] {
  if (Array.isArray(value)) for (const member of value) leavesOf(member, leaves);
  else if (is(value, 'type')) leavesOf(value.value, leaves);
  else leaves.push(value);
  return leaves;
}

/** Whether a value means the same in any file: it names no instance and has no address. */
export function isSelfContained(value: Value): boolean {
  return leavesOf(value).every((leaf) => !is(leaf, 'ref') && !is(leaf, 'uri'));
}

export function toJson(value: Value): JsonValue {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : { number: String(value) };
  }
  if (Array.isArray(value)) return value.map(toJson);
  if (is(value, 'type')) return { type: value.type, value: toJson(value.value) };
  return value;
}
