import type { JsonValue } from '../../../model/p21/value.ts';
import {
  array,
  described,
  dictionary,
  literal,
  NULL,
  NUMBER,
  named,
  object,
  optional,
  reference,
  type Schema,
  STRING,
  type TypeOf,
  union,
} from './schema.ts';

const INNER = reference<JsonValue>('Value');

/** A Part 21 value. */
export const VALUE: Schema<JsonValue> = named(
  'Value',
  union(
    described('An unset value, written `$`.', NULL),
    STRING,
    NUMBER,
    array(INNER),
    object({ ref: described('An instance or an imported value, such as `#12` or `@3`.', STRING) }),
    object({ constant: STRING }),
    object({ enum: STRING }),
    object({ derived: literal(true) }),
    object({ binary: STRING }),
    object({ uri: STRING }),
    object({ number: described('A number that JSON cannot hold exactly, as it is written.', STRING) }),
    object({ type: STRING, value: INNER }),
  ),
);
export type Value = TypeOf<typeof VALUE>;

export const TAGS = named('Tags', dictionary(VALUE));
export type Tags = TypeOf<typeof TAGS>;

const ENTITY_FIELDS = { type: STRING, parameters: array(VALUE) };
export const SIMPLE_INSTANCE_FIELDS = { id: STRING, ...ENTITY_FIELDS };
export const COMPLEX_INSTANCE_FIELDS = { id: STRING, parts: array(named('Entity', object(ENTITY_FIELDS))) };

export const INSTANCE = named(
  'Instance',
  union(
    object({
      ...SIMPLE_INSTANCE_FIELDS,
      cut: optional(
        described('The parameters were left out, because they are too long to list.', literal(true)),
      ),
    }),
    object(COMPLEX_INSTANCE_FIELDS),
  ),
);
export type Instance = TypeOf<typeof INSTANCE>;
