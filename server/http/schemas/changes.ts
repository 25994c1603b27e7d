import {
  array,
  described,
  INTEGER,
  literal,
  named,
  nullable,
  object,
  optional,
  STRING,
  type TypeOf,
} from './schema.ts';

const PATH_CHANGE = named(
  'PathChange',
  object({ path: STRING, change: literal('added', 'removed', 'changed') }),
);

/** What a commit or a proposal changes. */
export const CHANGES = named(
  'Changes',
  object({
    base: nullable(STRING),
    head: STRING,
    count: described('How many files differ, which may be more than are listed.', INTEGER),
    files: array(PATH_CHANGE),
    models: described(
      "The models to compare. For a fragment, that is its folder's master file.",
      array(PATH_CHANGE),
    ),
  }),
);
export type Changes = TypeOf<typeof CHANGES>;

export const PROPOSAL_MADE = optional(described('The number of the proposal, if one was made.', INTEGER));
