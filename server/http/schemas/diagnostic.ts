import {
  array,
  described,
  INTEGER,
  literal,
  MESSAGE,
  named,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
} from './schema.ts';

export const SEVERITY = literal('error', 'warning');

/** The fields of a diagnostic, apart from the address of its file. */
export const FINDING_FIELDS = {
  severity: SEVERITY,
  code: STRING,
  message: MESSAGE,
  line: INTEGER,
  column: described('Counted in characters, from 1.', INTEGER),
  excerpt: described('The text at that place, up to the end of its line.', STRING),
};

export const DIAGNOSTIC = named(
  'Diagnostic',
  object({
    ...FINDING_FIELDS,
    uri: STRING,
    subject: optional(
      described('The GlobalId or the name of the scene node whose shape it is about.', STRING),
    ),
  }),
);
export const DIAGNOSTICS = array(DIAGNOSTIC);
export type Diagnostic = TypeOf<typeof DIAGNOSTIC>;

/** Something that a commit would break. */
export const COMMIT_FAULT = named(
  'CommitFault',
  object({
    severity: SEVERITY,
    code: STRING,
    file: described(
      'A path of the repository, or the address of a file elsewhere that depends on it.',
      STRING,
    ),
    line: INTEGER,
    message: MESSAGE,
  }),
);

export const DAMAGED_REPOSITORIES = described(
  'Repositories that are damaged and were left out, so that the answer may be incomplete.',
  STRINGS,
);
