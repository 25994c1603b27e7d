import { CHANGES } from '../../http/schemas/changes.ts';
import { MERGE_TARGET, MODEL_CONFLICTS } from '../../http/schemas/conflicts.ts';
import { COMMIT_FAULT, FINDING_FIELDS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  described,
  INTEGER,
  literal,
  MESSAGE,
  NEXT_PAGE,
  named,
  object,
  STRING,
  STRINGS,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const PROPOSAL_FIELDS = {
  number: INTEGER,
  title: STRING,
  author: STRING,
  state: literal('open', 'merged', 'closed'),
  branch: STRING,
  head: STRING,
  at: TIME,
};

export const PROPOSAL = named('Proposal', object(PROPOSAL_FIELDS));
export type ProposalSummary = TypeOf<typeof PROPOSAL>;

export const PROPOSAL_PAGE = named('ProposalPage', object({ proposals: array(PROPOSAL), next: NEXT_PAGE }));

const COMMENT = named('Comment', object({ id: STRING, author: STRING, text: STRING, at: TIME }));
export type Comment = TypeOf<typeof COMMENT>;

export const COMMENT_LIST = named('CommentList', object({ comments: array(COMMENT) }));

export const PROPOSAL_DETAIL = named(
  'ProposalDetail',
  object({ ...PROPOSAL_FIELDS, changes: CHANGES, comments: array(COMMENT) }),
);

const MERGE_WARNINGS = described(
  'The warnings of merging by meaning.',
  array(object({ ...FINDING_FIELDS, path: STRING })),
);

export const MERGE_PREVIEW = named(
  'MergePreview',
  object({
    conflicts: described(
      'The paths that both sides have changed, and that do not merge. If there are any, nothing else is checked.',
      STRINGS,
    ),
    modelConflicts: MODEL_CONFLICTS,
    obstacles: described('Why a model cannot be merged by meaning at all.', array(MESSAGE)),
    target: MERGE_TARGET,
    diagnostics: MERGE_WARNINGS,
    faults: array(COMMIT_FAULT),
    conformance: array(COMMIT_FAULT),
    affected: described('The files that use what the proposal changes.', STRINGS),
    hidden: described('How many more such files the caller may not see.', INTEGER),
  }),
);
export type MergePreview = TypeOf<typeof MERGE_PREVIEW>;

export const MERGED = named(
  'Merged',
  object({
    commit: STRING,
    warnings: described('The links that may mean other parts now.', array(COMMIT_FAULT)),
    diagnostics: MERGE_WARNINGS,
  }),
);
export type Merged = TypeOf<typeof MERGED>;
