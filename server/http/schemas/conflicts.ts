import { ANYTHING, array, described, named, nullable, object, STRING, type TypeOf } from './schema.ts';

const MODEL_CONFLICT = named(
  'ModelConflict',
  object({
    path: described("The model's file. For a split model, that is its master file.", STRING),
    name: described('The name by which `take` settles it.', STRING),
    title: STRING,
    what: STRING,
    ours: described('What the branch has.', ANYTHING),
    theirs: described('What the proposal or the upload has.', ANYTHING),
  }),
);
export type ModelConflict = TypeOf<typeof MODEL_CONFLICT>;

export const MODEL_CONFLICTS = described(
  'The conflicts by meaning, which `take` settles.',
  array(MODEL_CONFLICT),
);

export const MERGE_TARGET = described(
  'The head of the branch, which is `ours`. Send it back with `take`.',
  nullable(STRING),
);

/** The schema of a request's `take`. */
export const TAKE = { type: 'object', additionalProperties: { enum: ['ours', 'theirs'] } } as const;
