import { SCOPES } from '../../../storage/catalog/tokens.ts';
import {
  array,
  BOOLEAN,
  described,
  literal,
  NULL,
  named,
  nullable,
  object,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const CALLER = named('Caller', object({ user: STRING, admin: BOOLEAN }));

export const NEW_ACCOUNT = named('NewAccount', object({ user: STRING, token: STRING }));

export const SIGNED_IN = named('SignedIn', object({ user: STRING }));
export type SignedIn = TypeOf<typeof SIGNED_IN>;

export const SIGNED_OUT = named('SignedOut', object({ user: NULL }));

export const SESSION = named(
  'Session',
  object({
    user: nullable(STRING),
    admin: BOOLEAN,
    hasPassword: BOOLEAN,
    signUp: described('Whether visitors may make their own accounts.', BOOLEAN),
  }),
);
export type Session = TypeOf<typeof SESSION>;

const TOKEN = named(
  'Token',
  object({
    id: STRING,
    name: nullable(STRING),
    scope: literal(...SCOPES),
    createdAt: TIME,
    expiresAt: nullable(TIME),
  }),
);

export const TOKEN_LIST = named('TokenList', object({ tokens: array(TOKEN) }));

export const NEW_TOKEN = named('NewToken', object({ id: STRING, token: STRING }));
