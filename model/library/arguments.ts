/** Checks the arguments of the library's functions, whose callers may be plain JavaScript. */
import { Failure } from '../failure.ts';

interface Mismatch {
  /** The way from the argument to the wrong value, such as `.anchors[2].name`. */
  path: string;
  problem: string;
}

/** Says what is wrong with a value, if anything is. */
export type Check = (value: unknown) => Mismatch | undefined;

/** A check for every field, so that an option cannot be added to a function without one. */
export type Fields<Shape> = Record<keyof NonNullable<Shape>, Check>;

/** Throws a `Failure` for the first argument that does not pass its check. */
export function requireArguments(caller: string, given: Record<string, [unknown, Check]>): void {
  for (const [name, [value, check]] of Object.entries(given)) {
    const mismatch = check(value);
    if (mismatch)
      throw new Failure('bad-argument', `${caller}: ${name}${mismatch.path} ${mismatch.problem}.`);
  }
}

export function matching(wanted: string, test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : { path: '', problem: `is ${kindOf(value)}. Give ${wanted}` });
}

export function textMatching(wanted: string, test: (text: string) => boolean): Check {
  return (value) =>
    text(value) ??
    (test(value as string) ? undefined : { path: '', problem: `is not valid. Give ${wanted}` });
}

/** A string is never quoted, because it may be a key or a password. */
function kindOf(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (value instanceof Promise) return 'a promise that was not awaited';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}

export const text: Check = matching('a string', (value) => typeof value === 'string');
export const flag: Check = matching('true or false', (value) => typeof value === 'boolean');
export const callback: Check = matching('a function', (value) => typeof value === 'function');
export const amount: Check = matching(
  'a number from 0 up',
  (value) => typeof value === 'number' && value >= 0,
);
export const object: Check = matching('an object', isObject);
const array: Check = matching('an array', Array.isArray);

export function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

export function listOf(check: Check): Check {
  return (value) => {
    if (!Array.isArray(value)) return array(value);
    for (const [index, member] of value.entries()) {
      const mismatch = check(member);
      if (mismatch) return { ...mismatch, path: `[${index}]${mismatch.path}` };
    }
    return undefined;
  };
}

/** An object with these fields. It may have others. */
export function shape(fields: Record<string, Check>): Check {
  const checks = Object.entries(fields);
  return (value) => {
    if (!isObject(value)) return object(value);
    for (const [name, check] of checks) {
      const mismatch = check(value[name]);
      if (mismatch) return { ...mismatch, path: `.${name}${mismatch.path}` };
    }
    return undefined;
  };
}

export function recordOf(check: Check): Check {
  return (value) => shape(Object.fromEntries(Object.keys(value ?? {}).map((name) => [name, check])))(value);
}

/** An object of options. Each may be left out, and so may the whole. */
export function optionsOf<Options>(fields: Fields<Options>): Check {
  const checks = Object.entries<Check>(fields).map(([name, check]) => [name, optional(check)]);
  return optional(shape(Object.fromEntries(checks)));
}

/** Refuses fields other than those of `known`, since a misspelt one would be ignored in silence. */
function onlyFieldsOf(known: object, check: Check): Check {
  return (value) => {
    const stray = Object.keys(isObject(value) ? value : {}).find((name) => !Object.hasOwn(known, name));
    if (stray === undefined) return check(value);
    return { path: `.${stray}`, problem: `is not known. Use one of ${Object.keys(known).join(', ')}` };
  };
}

/** Other fields pass, since programs give one object of limits to several things. */
export function limitsOf(defaults: object): Check {
  return optionsOf(Object.fromEntries(Object.keys(defaults).map((name) => [name, amount])));
}

/** For limits that size pools and set timers, where zero or infinity would make a call wait for ever or end at once. */
export function wholeLimitsOf(defaults: object, mayBeZero: string[] = []): Check {
  const from = (least: number): Check =>
    matching(
      `a whole number from ${least} up`,
      (value) => Number.isSafeInteger(value) && Number(value) >= least,
    );
  return onlyFieldsOf(defaults, (value) => {
    const checks = Object.keys(value ?? {}).map((name) => [name, from(mayBeZero.includes(name) ? 0 : 1)]);
    return shape(Object.fromEntries(checks))(value);
  });
}

/** An object with these fields and no others. */
export function exactly<Shape>(fields: Fields<Shape>): Check {
  return onlyFieldsOf(fields, shape(fields));
}
