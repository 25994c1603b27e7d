import type { Limits } from '../limits.ts';
import { Abandon, Cursor } from './cursor.ts';
import { definedName, entityInstance, statement } from './grammar.ts';
import type { TextOptions } from './strings.ts';
import { couldBeConstant } from './tokens.ts';
import { type Instance, is, type Value } from './value.ts';

/** Decodes the bytes of one statement. Undefined if they are not an instance. */
export function decodeInstance(bytes: Buffer, limits: Limits, text: TextOptions): Instance | undefined {
  return decodeStatement(bytes, limits, text, (cursor) => entityInstance(cursor, definedName(cursor)));
}

/** Undefined if `read` finds a fault in the bytes. */
export function decodeStatement<Result>(
  bytes: Buffer,
  limits: Limits,
  text: TextOptions,
  read: (cursor: Cursor) => Result,
): Result | undefined {
  const cursor = new Cursor(limits, text);
  cursor.bytes = bytes;
  cursor.end = bytes.length;
  cursor.final = true;
  try {
    return statement(cursor, read);
  } catch (thrown) {
    if (thrown instanceof Abandon) return undefined;
    throw thrown;
  }
}

/** `#NAME` is an instance if the file defines it, and otherwise an EXPRESS constant. */
export function markConstant(leaf: Value, definedNames: Map<string, number>): Value {
  return is(leaf, 'ref') && couldBeConstant(leaf.ref) && !definedNames.has(leaf.ref.slice(1))
    ? { constant: leaf.ref.toUpperCase() }
    : leaf;
}
