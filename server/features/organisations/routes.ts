import {
  createOrganisation,
  membersOf,
  type Named,
  organisationsOf,
  removeOrganisation,
} from '../../../storage/catalog/organisations.ts';
import { ACCESS_LEVELS } from '../../../storage/catalog/repositories.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { requireOrganisation } from '../../hosted/owners.ts';
import { requireCaller } from '../../http/request.ts';
import { TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { removeMember, setMember } from './members.ts';
import { MEMBER_LIST, type MemberList, ORGANISATION_LIST, type OrganisationList } from './responses.ts';

async function ownOrganisations(context: AccessContext): Promise<OrganisationList> {
  const organisations = await organisationsOf(context.catalog, requireCaller(context, 'read').id);
  return { organisations: organisations.map(({ name, role }) => ({ name, role })) };
}

async function memberList({ catalog }: AccessContext, { id, name }: Named): Promise<MemberList> {
  return { name, members: (await membersOf(catalog, id)).map(({ id: _, ...member }) => member) };
}

export const organisationRoutes = [
  route(
    {
      id: 'listOrganisations',
      method: 'get',
      path: '/orgs',
      summary: "The caller's organisations",
      responses: { 200: ORGANISATION_LIST },
    },
    ownOrganisations,
  ),
  route(
    {
      id: 'createOrganisation',
      method: 'post',
      path: '/orgs',
      summary: 'Make an organisation, with the caller as its owner',
      input: { type: 'object', properties: { name: TEXT }, required: ['name'] },
      responses: { 201: MEMBER_LIST },
    },
    async (context, { name }) =>
      memberList(context, await createOrganisation(context.catalog, name, requireCaller(context, 'full'))),
  ),
  route(
    {
      id: 'removeOrganisation',
      method: 'delete',
      path: '/orgs/:name',
      summary: 'Remove an organisation that has no repositories. Its name stays taken.',
      responses: { 200: ORGANISATION_LIST },
    },
    async (context, _, { name }) => {
      const organisation = await requireOrganisation(context, name, 'owner');
      await removeOrganisation(context.catalog, organisation, requireCaller(context));
      return ownOrganisations(context);
    },
  ),
  route(
    {
      id: 'listMembers',
      method: 'get',
      path: '/orgs/:name/members',
      summary: "An organisation's members, for its members",
      responses: { 200: MEMBER_LIST },
    },
    async (context, _, { name }) => memberList(context, await requireOrganisation(context, name, 'read')),
  ),
  route(
    {
      id: 'setMember',
      method: 'put',
      path: '/orgs/:name/members/:user',
      summary: 'Add a member, or change their role',
      input: { type: 'object', properties: { role: { enum: ACCESS_LEVELS } }, required: ['role'] },
      responses: { 200: MEMBER_LIST },
    },
    async (context, { role }, { name, user }) =>
      memberList(context, await setMember(context, name, user, role)),
  ),
  route(
    {
      id: 'removeMember',
      method: 'delete',
      path: '/orgs/:name/members/:user',
      summary: 'Remove a member, or leave',
      responses: { 200: MEMBER_LIST },
    },
    async (context, _, { name, user }) => memberList(context, await removeMember(context, name, user)),
  ),
];
