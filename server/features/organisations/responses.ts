import { ACCESS_LEVELS } from '../../../storage/catalog/repositories.ts';
import {
  array,
  BOOLEAN,
  described,
  literal,
  named,
  nullable,
  object,
  STRING,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const ROLE = literal(...ACCESS_LEVELS);

const MEMBERSHIP = named('Membership', object({ name: STRING, role: described("The caller's role.", ROLE) }));

export const ORGANISATION_LIST = named('OrganisationList', object({ organisations: array(MEMBERSHIP) }));
export type OrganisationList = TypeOf<typeof ORGANISATION_LIST>;

const MEMBER = named(
  'Member',
  object({
    user: STRING,
    role: ROLE,
    groupRole: described(
      "The least role that the member's groups at the OpenID provider give.",
      nullable(ROLE),
    ),
    disabled: BOOLEAN,
  }),
);

export const MEMBER_LIST = named('MemberList', object({ name: STRING, members: array(MEMBER) }));
export type MemberList = TypeOf<typeof MEMBER_LIST>;
