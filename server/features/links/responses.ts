import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import {
  ANYTHING,
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
  union,
} from '../../http/schemas/schema.ts';
import { COMPLEX_INSTANCE_FIELDS, SIMPLE_INSTANCE_FIELDS, TAGS, VALUE } from '../../http/schemas/value.ts';

const RESOLVED_FIELDS = {
  status: literal('resolved'),
  uri: described('The file that holds the instance or the value.', STRING),
  via: described('Each address that was followed, the first one included.', STRINGS),
  tags: described('The tags of every anchor that was passed. The nearest wins.', TAGS),
};

export const RESOLVED = named(
  'Resolved',
  union(
    object({ ...RESOLVED_FIELDS, ...SIMPLE_INSTANCE_FIELDS }),
    object({ ...RESOLVED_FIELDS, ...COMPLEX_INSTANCE_FIELDS }),
    object({ ...RESOLVED_FIELDS, value: VALUE }),
  ),
);
export type Resolved = TypeOf<typeof RESOLVED>;

const INTERFACE_FUNCTION = named(
  'InterfaceFunction',
  object({
    name: STRING,
    parameters: described('The parameters as they are written, with their defaults.', STRINGS),
    doc: nullable(STRING),
    script: STRING,
    line: INTEGER,
  }),
);
export type InterfaceFunction = TypeOf<typeof INTERFACE_FUNCTION>;

export const FILE_INTERFACE = named(
  'FileInterface',
  object({
    uri: STRING,
    name: STRING,
    schemas: STRINGS,
    level: STRING,
    anchors: array(named('Anchor', object({ name: STRING, item: VALUE, tags: TAGS }))),
    references: array(
      object({
        id: STRING,
        uri: described(
          'The address as it is written, or null where the 2013 draft binds a value.',
          nullable(STRING),
        ),
        value: optional(VALUE),
      }),
    ),
    scripts: array(
      union(
        object({ name: STRING, source: STRING }),
        object({ name: STRING, address: STRING, digest: nullable(STRING) }),
      ),
    ),
    functions: array(INTERFACE_FUNCTION),
    diagnostics: DIAGNOSTICS,
  }),
);
export type FileInterface = TypeOf<typeof FILE_INTERFACE>;

const POPULATION_FILE = named(
  'PopulationFile',
  object({
    uri: STRING,
    instances: INTEGER,
    digest: literal('match', 'mismatch', 'none'),
    stamp: literal('fresh', 'stale', 'none'),
    signature: literal('trusted', 'untrusted', 'invalid', 'unsupported', 'none'),
    signers: optional(described('The subjects of its intact signatures.', STRINGS)),
    uses: optional(
      described('With `uses=1`, the files that it names, by their indexes in the list.', array(INTEGER)),
    ),
  }),
);
export type PopulationFile = TypeOf<typeof POPULATION_FILE>;

export const POPULATION = named(
  'Population',
  object({
    complete: described(
      'Whether every file was read, and every link that is not an open slot resolves.',
      BOOLEAN,
    ),
    instances: INTEGER,
    diagnostics: DIAGNOSTICS,
    files: array(POPULATION_FILE),
  }),
);
export type Population = TypeOf<typeof POPULATION>;

export const FUNCTION_RESULT = named('FunctionResult', object({ result: ANYTHING, logs: STRINGS }));

export const LINK_COMMITTED = named(
  'LinkCommitted',
  object({ uri: STRING, commit: STRING, proposal: PROPOSAL_MADE }),
);
export type LinkCommitted = TypeOf<typeof LINK_COMMITTED>;

export const LINK_PREVIEW = named(
  'LinkPreview',
  object({
    linked: literal(true),
    uri: STRING,
    file: described('The text of the file that would be committed without `dryRun`.', STRING),
    logs: STRINGS,
  }),
);
export type LinkPreview = TypeOf<typeof LINK_PREVIEW>;
