import { CHANGES } from '../../http/schemas/changes.ts';
import { MERGE_TARGET, MODEL_CONFLICTS } from '../../http/schemas/conflicts.ts';
import { COMMIT_FAULT, FINDING_FIELDS } from '../../http/schemas/diagnostic.ts';
import { APPROVAL_NEEDS } from '../../http/schemas/needs.ts';
import {
  array,
  described,
  INTEGER,
  literal,
  MESSAGE,
  NEXT_PAGE,
  NUMBER,
  named,
  nullable,
  object,
  optional,
  pair,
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

const PART_FIELDS = {
  title: STRING,
  path: described(
    "The `usage`, or else the `name`, of each of the scene's nodes from the root to the part.",
    STRINGS,
  ),
};
const PART_PLACE = named('PartPlace', object(PART_FIELDS));
export type PartPlace = TypeOf<typeof PART_PLACE>;

const PIN = named(
  'Pin',
  object({
    commit: described('The commit that was on the screen.', STRING),
    model: described('The path of the model in the repository.', STRING),
    ...PART_FIELDS,
    view: optional(described('The viewpoint, as the query of a 3D view has it.', STRING)),
  }),
);
export type Pin = TypeOf<typeof PIN>;

const FOLLOWED_PIN = object({
  comment: STRING,
  state: described(
    'It is `unknown` if the two revisions could not be compared.',
    literal('present', 'gone', 'unknown'),
  ),
  part: optional(PART_PLACE),
});
export type FollowedPin = TypeOf<typeof FOLLOWED_PIN>;

export const PIN_LIST = named('PinList', object({ head: STRING, pins: array(FOLLOWED_PIN) }));

export const OVERLAPS = named(
  'Overlaps',
  object({
    volume: described('The cubic millimetres up to which an overlap is not listed.', NUMBER),
    overlaps: array(
      object({
        parts: pair(PART_PLACE),
        volume: described('In cubic millimetres, measured on the meshes.', NUMBER),
        before: described(
          'The same in the first model, or null if it could not be measured.',
          nullable(NUMBER),
        ),
      }),
    ),
    changed: described('How many parts are new, have another shape or have moved.', INTEGER),
    tested: described('How many pairs were tested.', INTEGER),
    untested: array(object({ part: optional(PART_PLACE), reason: MESSAGE })),
    untestedCount: described('This may be more than are listed.', INTEGER),
  }),
);
export type Overlaps = TypeOf<typeof OVERLAPS>;

const COMMENT = named(
  'Comment',
  object({ id: STRING, author: STRING, text: STRING, at: TIME, pin: optional(PIN) }),
);
export type Comment = TypeOf<typeof COMMENT>;

export const COMMENT_LIST = named('CommentList', object({ comments: array(COMMENT) }));

const REVIEW_FIELDS = {
  approvals: array(
    object({
      user: STRING,
      head: STRING,
      at: TIME,
      state: described(
        'Whether it counts at present, or why not: it is for another head, its user made the change, or has no write access.',
        literal('counts', 'outdated', 'own-change', 'no-access'),
      ),
    }),
  ),
  reviewers: described('Who has been asked for a review, and has not approved the present head.', STRINGS),
};

export const REVIEWS = named('Reviews', object(REVIEW_FIELDS));
export type Reviews = TypeOf<typeof REVIEWS>;

export const PROPOSAL_DETAIL = named(
  'ProposalDetail',
  object({ ...PROPOSAL_FIELDS, ...REVIEW_FIELDS, changes: CHANGES, comments: array(COMMENT) }),
);

const MERGE_WARNINGS = described(
  'The warnings of merging by meaning.',
  array(object({ ...FINDING_FIELDS, path: STRING })),
);

export const MERGE_PREVIEW = named(
  'MergePreview',
  object({
    conflicts: described(
      'The paths that both sides have changed, and that do not merge. If there are any, no link is checked.',
      STRINGS,
    ),
    modelConflicts: MODEL_CONFLICTS,
    obstacles: described('Why a model cannot be merged by meaning at all.', array(MESSAGE)),
    target: MERGE_TARGET,
    diagnostics: MERGE_WARNINGS,
    needs: APPROVAL_NEEDS,
    faults: array(COMMIT_FAULT),
    conformance: array(COMMIT_FAULT),
    withdrawn: described(
      'The files of this repository whose releases hold now, and would not then.',
      STRINGS,
    ),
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
