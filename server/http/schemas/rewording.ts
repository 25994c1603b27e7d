import { reworded } from '../../remedies.ts';
import type { JsonSchema } from './schema.ts';

type Rewording = (value: unknown) => unknown;

/**
 * Gives a function that copies a value with its messages reworded for the HTTP API, or nothing if the schema has
 * no message. Following the schema leaves users' own text alone, whatever it says and whatever its key is called.
 */
export function rewordingOf(schema: JsonSchema): Rewording | undefined {
  if (schema['x-message']) return (value) => (typeof value === 'string' ? reworded(value, 'api') : value);

  const ofItem = schema.items && rewordingOf(schema.items);
  if (ofItem) return (value) => (Array.isArray(value) ? value.map(ofItem) : value);

  const ofEntry = schema.additionalProperties && rewordingOf(schema.additionalProperties);
  const ofFields = new Map(
    Object.entries(schema.properties ?? {}).map(([name, field]) => [name, rewordingOf(field)]),
  );
  if (ofEntry || [...ofFields.values()].some(Boolean))
    return (value) =>
      typeof value === 'object' && value !== null && !Array.isArray(value)
        ? Object.fromEntries(
            Object.entries(value).map(([name, field]) => [
              name,
              (ofFields.get(name) ?? ofEntry)?.(field) ?? field,
            ]),
          )
        : value;

  const ofMembers = schema.anyOf?.flatMap((member) => rewordingOf(member) ?? []) ?? [];
  return ofMembers.length > 0
    ? (value) => ofMembers.reduce((each, reword) => reword(each), value)
    : undefined;
}
