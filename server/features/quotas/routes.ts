import { recordActivity } from '../../../storage/catalog/activity.ts';
import { type Owner, ownerNamed, roleOf } from '../../../storage/catalog/organisations.ts';
import { ownQuotaOf, setOwnQuota } from '../../../storage/catalog/quotas.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { measureUse, type QuotaContext, quotaOf, totalOf } from '../../hosted/quota.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { route } from '../../route.ts';
import { STORAGE, type Storage } from './responses.ts';

/** An owner's use is shown to them, to an organisation's members, and to admins. */
async function requireOwner(context: AccessContext, name: string): Promise<Owner> {
  const caller = requireCaller(context, 'read');
  const owner = await ownerNamed(context.catalog, name);
  if (owner && (caller.admin || (await roleOf(context.catalog, caller.id, owner.id)))) return owner;
  throw new Problem('no-user', 'There is no such owner, or you may not see their storage. Check the name.');
}

async function storageOf(context: QuotaContext, { id, name }: Owner): Promise<Storage> {
  const uses = await measureUse(context, id);
  const isOwner = (await roleOf(context.catalog, requireCaller(context, 'read').id, id)) === 'owner';
  return {
    owner: name,
    usedBytes: totalOf(uses),
    quotaBytes: (await quotaOf(context, id)) ?? null,
    isDefault: (await ownQuotaOf(context.catalog, id)) === undefined,
    repositories: isOwner ? uses.map(({ id: _, ...use }) => use) : [],
  };
}

export const quotaRoutes = [
  route(
    {
      id: 'getStorage',
      method: 'get',
      path: '/storage/:owner',
      summary: 'What a user or an organisation stores, and may store',
      responses: { 200: STORAGE },
    },
    async (context, _, parameters) => {
      const owner = await requireOwner(context, parameters.owner);
      return context.inquiries.run(context, () => storageOf(context, owner));
    },
  ),
  route(
    {
      id: 'setQuota',
      method: 'put',
      path: '/storage/:owner/quota',
      summary: "Set an owner's quota in bytes, 0 for no limit, or null for the server's own (admin only)",
      input: {
        type: 'object',
        properties: { bytes: { type: ['integer', 'null'], minimum: 0, maximum: Number.MAX_SAFE_INTEGER } },
        required: ['bytes'],
      },
      responses: { 200: STORAGE },
    },
    async (context, { bytes }, parameters) => {
      const caller = requireCaller(context, 'full');
      if (!caller.admin) throw new Problem('forbidden', 'Only an admin sets quotas. Ask one.');
      const owner = await requireOwner(context, parameters.owner);
      await context.catalog.transaction().execute(async (transaction) => {
        const before = (await ownQuotaOf(transaction, owner.id))?.toString() ?? null;
        await setOwnQuota(transaction, owner.id, bytes);
        await recordActivity(transaction, owner.id, caller, {
          kind: 'settings',
          what: 'quota',
          before,
          after: bytes?.toString() ?? null,
        });
      });
      return storageOf(context, owner);
    },
  ),
];
