import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  literal,
  NUMBER,
  named,
  nullable,
  object,
  optional,
  STRING,
  type TypeOf,
  triple,
} from '../../http/schemas/schema.ts';

const NEWER_REVISION = named(
  'NewerRevision',
  object({
    model: described('The address to place, which is also the `b` of a diff.', STRING),
    before: described(
      'The `a` of that diff. It is null if the server does not have the pinned revision.',
      nullable(STRING),
    ),
  }),
);
export type NewerRevision = TypeOf<typeof NEWER_REVISION>;

const OCCURRENCE = named(
  'Occurrence',
  object({
    name: STRING,
    model: described('The address of the file whose model is placed.', STRING),
    at: described("Where the model's origin is, in millimetres.", triple(NUMBER)),
    z: triple(NUMBER),
    x: triple(NUMBER),
    pinned: BOOLEAN,
    branch: optional(described('The branch from which the pinned commit was taken.', STRING)),
    newer: optional(NEWER_REVISION),
  }),
);
export type Occurrence = TypeOf<typeof OCCURRENCE>;

export const ASSEMBLY = named('Assembly', object({ uri: STRING, occurrences: array(OCCURRENCE) }));

const CHANGE = {
  uri: described("The assembly's address on the branch.", STRING),
  change: literal('added', 'moved', 'replaced', 'updated', 'unchanged', 'removed'),
  diagnostics: DIAGNOSTICS,
};

export const ASSEMBLY_PREVIEW = named(
  'AssemblyPreview',
  object({ ...CHANGE, file: described('The new text, or null if nothing has to change.', nullable(STRING)) }),
);
export type AssemblyPreview = TypeOf<typeof ASSEMBLY_PREVIEW>;

export const ASSEMBLY_COMMITTED = named(
  'AssemblyCommitted',
  object({ ...CHANGE, commit: STRING, proposal: PROPOSAL_MADE }),
);
export type AssemblyCommitted = TypeOf<typeof ASSEMBLY_COMMITTED>;
