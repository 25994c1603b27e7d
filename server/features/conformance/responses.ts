import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  dictionary,
  INTEGER,
  literal,
  MESSAGE,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const CONFORMANCE = named(
  'Conformance',
  object({
    checked: described('Whether every file with instances was checked against its schema.', BOOLEAN),
    conforms: described(
      'This is null if there is no error, but a file or a rule was not checked.',
      nullable(BOOLEAN),
    ),
    files: array(object({ uri: STRING, schema: nullable(STRING) })),
    rules: described(
      'Rules are counted per instance. This is null if they were not asked for.',
      nullable(object({ evaluated: INTEGER, broken: INTEGER, unevaluated: INTEGER })),
    ),
    unevaluated: array(object({ rule: STRING, reason: MESSAGE, count: INTEGER })),
    classes: optional(
      described('The conformance classes that a Part 29 document has been shown to be in.', array(INTEGER)),
    ),
  }),
);
export type Conformance = TypeOf<typeof CONFORMANCE>;

export const CONFORMANCE_REPORT = named(
  'ConformanceReport',
  object({ diagnostics: DIAGNOSTICS, conformance: CONFORMANCE }),
);

export const ATTRIBUTE_NAMES = named(
  'AttributeNames',
  object({
    schema: nullable(STRING),
    types: described(
      'For each type that the schema knows, one list of names for each of its entities.',
      dictionary(array(STRINGS)),
    ),
  }),
);

export const ENFORCEMENT_SETTING = named(
  'Enforcement',
  object({ enforces: literal('nothing', 'structure', 'rules') }),
);
