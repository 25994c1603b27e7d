import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  named,
  object,
  STRING,
  STRINGS,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const ACCOUNT = named(
  'Account',
  object({
    user: STRING,
    admin: BOOLEAN,
    disabled: BOOLEAN,
    createdAt: TIME,
    repositories: INTEGER,
    tokens: INTEGER,
    sessions: INTEGER,
  }),
);
export type Account = TypeOf<typeof ACCOUNT>;

export const ACCOUNT_LIST = named(
  'AccountList',
  object({
    users: array(ACCOUNT),
    orphanedOrganisations: described('Their owners are all disabled, so an admin may name another.', STRINGS),
  }),
);

export const RESET_LINK = named('ResetLink', object({ user: STRING, url: STRING, expiresAt: TIME }));

export const REMOVED_ACCOUNT = named('RemovedAccount', object({ user: STRING }));
