/** Part 21 text for values that the strict writer would refuse, since a translation must lose nothing. */
import { randomUUID } from 'node:crypto';
import type { Limits } from '../limits.ts';
import { decodeInstance } from '../p21/decode.ts';
import { encodeString } from '../p21/strings.ts';
import { is, type Value } from '../p21/value.ts';
import { writeValue } from '../p21/write.ts';
import { type Element, XmlError } from './elements.ts';

export function spell(value: Value): string {
  if (typeof value === 'string') return encodeString(value);
  if (Array.isArray(value)) return `(${value.map(spell).join(',')})`;
  if (is(value, 'type')) return `${value.type}(${spell(value.value)})`;
  if (is(value, 'ref')) return value.ref;
  if (is(value, 'binary')) return `"${value.binary}"`;
  return is(value, 'number') ? value.number : writeValue(value, is(value, 'uri') ? 'anchor' : 'record');
}

/** The value of an element that has it in Part 21's spelling, for want of one in Part 29. */
export function literalIn(element: Element, limits: Limits): Value | undefined {
  const text = element.attributes.get('p21:value');
  if (text === undefined) return undefined;
  // Text that ends the record early never reaches the last parameter, and cannot guess it.
  const last = randomUUID();
  const written = Buffer.from(`#1=A(${text},'${last}');`);
  const instance = decodeInstance(written, limits, {});
  if (
    instance &&
    'parameters' in instance &&
    instance.parameters.length === 2 &&
    instance.parameters[1] === last
  )
    return instance.parameters[0];
  throw new XmlError(
    'xml-syntax',
    'The attribute value is not one Part 21 value. Correct it, or remove it and give the element content.',
    element,
  );
}
