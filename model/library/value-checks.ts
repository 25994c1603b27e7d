/** Checks that objects which a program has built have the shapes of `p21/value.ts`. */
import type { Interface } from '../p21/value.ts';
import { type Check, type Fields, isObject, listOf, matching, recordOf, shape, text } from './arguments.ts';

const TEXT_KINDS = ['ref', 'constant', 'enum', 'binary', 'uri', 'number'];
/** No file nests its lists this deep, so such a value most likely contains itself. */
const DEEPEST = 2000;

function isValue(given: unknown, depth: number): boolean {
  if (depth > DEEPEST) return false;
  if (Array.isArray(given)) return given.every((member) => isValue(member, depth + 1));
  if (!isObject(given)) return given === null || ['string', 'number', 'bigint'].includes(typeof given);
  if ('type' in given) return typeof given.type === 'string' && isValue(given.value, depth + 1);
  return given.derived === true || TEXT_KINDS.some((kind) => typeof given[kind] === 'string');
}

export const value: Check = matching(
  "a Part 21 value, such as null, 'text', 1n, 1.5 or { ref: '#1' }",
  (given) => isValue(given, 0),
);

const entity = shape({ type: text, parameters: listOf(value) });
const simple = shape({ id: text, type: text, parameters: listOf(value) });
const complex = shape({ id: text, parts: listOf(entity) });
const instance: Check = (given) => (isObject(given) && 'parts' in given ? complex(given) : simple(given));

export const INTERFACE_FIELDS: Fields<Interface> = {
  header: listOf(entity),
  anchors: listOf(shape({ name: text, item: value, tags: recordOf(value) })),
  references: listOf(shape({ id: text, item: value, tags: recordOf(value) })),
};

export const structure: Check = shape({
  ...INTERFACE_FIELDS,
  data: listOf(shape({ parameters: listOf(value), instances: listOf(instance) })),
});
