import { DAMAGED_REPOSITORIES } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  named,
  object,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const PURGE_PLAN = named(
  'PurgePlan',
  object({
    plan: described('Names this list. A purge is refused if the list has changed since.', STRING),
    isEmpty: described('Whether there is nothing to delete.', BOOLEAN),
    commits: STRINGS,
    paths: STRINGS,
    largeFiles: STRINGS,
    proposals: array(INTEGER),
    locks: described(
      'The Git LFS locks on purged paths that no branch has.',
      array(object({ id: STRING, path: STRING, holder: STRING })),
    ),
    links: described(
      'The links on this server that would break.',
      array(object({ uri: STRING, line: INTEGER, target: STRING })),
    ),
    hiddenLinks: described('How many more would break in files that the owner may not read.', INTEGER),
    damaged: DAMAGED_REPOSITORIES,
    hiddenDamaged: described('How many more are damaged that the owner may not read.', INTEGER),
    keptBy: described(
      'The refs that keep commits which no branch or tag reaches.',
      array(object({ ref: STRING, commits: INTEGER })),
    ),
  }),
);
export type PurgePlan = TypeOf<typeof PURGE_PLAN>;
