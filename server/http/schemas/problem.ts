import { ERROR_CODES } from '../statuses.ts';
import { MERGE_TARGET, MODEL_CONFLICTS } from './conflicts.ts';
import { COMMIT_FAULT, DIAGNOSTICS } from './diagnostic.ts';
import { APPROVAL_NEEDS } from './needs.ts';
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
  union,
} from './schema.ts';

/** The body of every error, as in RFC 9457. */
export const PROBLEM = named(
  'Problem',
  object({
    code: named('ErrorCode', literal(...ERROR_CODES)),
    title: STRING,
    detail: described('The place, the cause and the remedy.', MESSAGE),
    status: described(
      'The HTTP status, or `unresolved` for an address that does not resolve.',
      union(INTEGER, literal('unresolved')),
    ),
    reason: optional(
      described('Why an address does not resolve, or why a link or a commit is refused.', MESSAGE),
    ),
    message: optional(described('For an address that does not resolve, the same as `detail`.', MESSAGE)),
    error: optional(described('For a script that failed, the same as `detail`.', MESSAGE)),
    linked: optional(literal(false)),
    logs: optional(described('What a script logged. A linker logs why it refuses.', array(MESSAGE))),
    diagnostics: optional(DIAGNOSTICS),
    faults: optional(array(COMMIT_FAULT)),
    conflicts: optional(described('The paths that both sides have changed.', STRINGS)),
    modelConflicts: optional(MODEL_CONFLICTS),
    dependents: optional(
      described('The files that link into a repository which was to be deleted.', STRINGS),
    ),
    target: optional(MERGE_TARGET),
    needs: optional(APPROVAL_NEEDS),
  }),
);
export type ProblemBody = TypeOf<typeof PROBLEM>;
