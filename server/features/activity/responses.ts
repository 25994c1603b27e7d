import { ACTIVITY_KINDS } from '../../../storage/catalog/activity.ts';
import {
  array,
  described,
  INTEGER,
  literal,
  NEXT_PAGE,
  named,
  nullable,
  object,
  optional,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const LOG_ENTRY = named(
  'LogEntry',
  object({
    number: described('A later entry has a higher number.', INTEGER),
    at: TIME,
    actor: described('This is null for the server itself, and for its operator.', nullable(STRING)),
    kind: literal(...ACTIVITY_KINDS),
    what: described('What was changed, such as `refs/heads/main` or `collaborator ann`.', STRING),
    before: described('This is null if there was no value.', nullable(STRING)),
    after: nullable(STRING),
    forced: optional(
      described('The ref was moved to something that does not continue its history.', literal(true)),
    ),
    proposal: optional(described('The proposal whose merge made the change.', INTEGER)),
    commit: optional(described('The commit that has the release, or that last had it.', STRING)),
  }),
);
export type LogEntry = TypeOf<typeof LOG_ENTRY>;

export const LOG_PAGE = named('LogPage', object({ entries: array(LOG_ENTRY), next: NEXT_PAGE }));
export type LogPage = TypeOf<typeof LOG_PAGE>;
