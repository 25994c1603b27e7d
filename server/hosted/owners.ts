/** What a caller may do under the name of a user or of an organisation. */
import { type Owner, ownerNamed, roleOf } from '../../storage/catalog/organisations.ts';
import { ACCESS_LEVELS, type Access } from '../../storage/catalog/repositories.ts';
import { Problem } from '../http/problem.ts';
import { requireCaller } from '../http/request.ts';
import type { AccessContext } from './context.ts';

/** The caller, or an organisation of theirs, with the caller's role in it. */
export interface CallersOwner extends Owner {
  role: Access;
}

async function findOwner(context: AccessContext, name: string): Promise<CallersOwner | undefined> {
  const caller = requireCaller(context, 'read');
  const owner = await ownerNamed(context.catalog, name);
  const role = owner && (await roleOf(context.catalog, caller.id, owner.id));
  return role && { ...owner, role };
}

/** An organisation of which the caller is no member is answered exactly like one that does not exist. */
export async function requireOrganisation(
  context: AccessContext,
  name: string,
  needed: Access,
): Promise<CallersOwner> {
  if (needed !== 'read') requireCaller(context, needed === 'owner' ? 'full' : 'write');
  const owner = await findOwner(context, name);
  if (!owner?.isOrganisation)
    throw new Problem(
      'no-organisation',
      'There is no such organisation, or you are no member of it. Check its name and your token.',
    );
  if (ACCESS_LEVELS.indexOf(owner.role) < ACCESS_LEVELS.indexOf(needed))
    throw new Problem('forbidden', `This needs the role ${needed} in ${name}. Ask one of its owners.`);
  return owner;
}

/** Gives the owner of this name if the caller may make repositories for it. */
export async function findOwnerToCreateFor(
  context: AccessContext,
  name: string,
): Promise<CallersOwner | undefined> {
  requireCaller(context);
  const owner = await findOwner(context, name);
  return owner?.role === 'read' ? undefined : owner;
}

/** Without a name, the owner is the caller. */
export async function requireOwnerToCreateFor(context: AccessContext, name?: string): Promise<CallersOwner> {
  const caller = requireCaller(context);
  if (name !== undefined && name !== caller.name) return requireOrganisation(context, name, 'write');
  return { id: caller.id, name: caller.name, isOrganisation: false, role: 'owner' };
}
