import { changingAccounts, requireAccount } from '../../../storage/catalog/accounts.ts';
import { changeRoles, type Named, orphanedOrganisations } from '../../../storage/catalog/organisations.ts';
import type { Access } from '../../../storage/catalog/repositories.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { requireOrganisation } from '../../hosted/owners.ts';
import { requireCaller } from '../../http/request.ts';

/** An admin has no rights in an organisation, but may name an owner for one whose owners are all disabled. */
async function orphaned({ catalog, caller }: AccessContext, name: string): Promise<Named | undefined> {
  return caller?.admin
    ? (await orphanedOrganisations(catalog)).find((each) => each.name === name)
    : undefined;
}

export function setMember(context: AccessContext, name: string, user: string, role: Access): Promise<Named> {
  const caller = requireCaller(context, 'full');
  return changingAccounts(context.catalog, async (catalog) => {
    const organisation =
      (role === 'owner' && (await orphaned({ catalog, caller }, name))) ||
      (await requireOrganisation({ catalog, caller }, name, 'owner'));
    await changeRoles(
      catalog,
      organisation,
      await requireAccount(catalog, user),
      { given_role: role },
      caller,
    );
    return organisation;
  });
}

/** An owner may remove anyone, and any member may leave. */
export function removeMember(context: AccessContext, name: string, user: string): Promise<Named> {
  const caller = requireCaller(context, 'full');
  return changingAccounts(context.catalog, async (catalog) => {
    const organisation = await requireOrganisation(
      { catalog, caller },
      name,
      user === caller.name ? 'read' : 'owner',
    );
    const member = await requireAccount(catalog, user);
    await changeRoles(catalog, organisation, member, { given_role: null, group_role: null }, caller);
    return organisation;
  });
}
