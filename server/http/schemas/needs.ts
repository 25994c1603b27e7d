import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  MESSAGE,
  named,
  object,
  STRINGS,
  type TypeOf,
} from './schema.ts';

const APPROVAL_NEED = named(
  'ApprovalNeed',
  object({
    kind: described(
      'What asks for it: the branch, a rule for paths, or a release.',
      literal('branch', 'paths', 'release'),
    ),
    count: described('How many approvals it asks for.', INTEGER),
    owners: described(
      'The users and organisations whose approvals count. If there are none, those of all writers do.',
      STRINGS,
    ),
    paths: described('The first of the changed paths that cause it.', STRINGS),
    approvedBy: STRINGS,
    isMet: BOOLEAN,
    message: MESSAGE,
  }),
);
export type ApprovalNeed = TypeOf<typeof APPROVAL_NEED>;

export const APPROVAL_NEEDS = described('The approvals that merging needs.', array(APPROVAL_NEED));
