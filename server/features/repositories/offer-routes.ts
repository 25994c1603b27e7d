import { offersTo } from '../../../storage/catalog/transfer-offers.ts';
import { requireAccess } from '../../hosted/access.ts';
import { bytesOf } from '../../hosted/quota.ts';
import { requireCaller } from '../../http/request.ts';
import { TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { details } from './describe.ts';
import { acceptOffer, declineOffer, requireOffer } from './move.ts';
import { OFFER_LIST, type OfferList, REPOSITORY_DETAIL } from './responses.ts';

const OFFER = '/repos/:owner/:repo/offer';

async function listOffers(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'git' | 'largeFiles'>,
): Promise<OfferList> {
  const offers: OfferList['offers'] = [];
  for (const { id, ...offer } of await offersTo(context.catalog, requireCaller(context, 'read').id))
    offers.push({ ...offer, bytes: await bytesOf(context, id) });
  return { offers };
}

export const offerRoutes = [
  route(
    {
      id: 'listOffers',
      method: 'get',
      path: '/user/offers',
      summary: 'The repositories that their owners want to transfer to the caller',
      responses: { 200: OFFER_LIST },
    },
    listOffers,
  ),
  route(
    {
      id: 'acceptOffer',
      method: 'post',
      path: OFFER,
      summary: 'Take over a repository that is offered to the caller, under its name or another',
      input: { type: 'object', properties: { name: TEXT } },
      responses: { 200: REPOSITORY_DETAIL },
    },
    async (context, { name }, { owner, repo }) => {
      const taken = await acceptOffer(context, await requireOffer(context, owner, repo), name);
      return details(context, await requireAccess(context, taken.owner, taken.name, 'owner'));
    },
  ),
  route(
    {
      id: 'declineOffer',
      method: 'delete',
      path: OFFER,
      summary: 'Decline a repository that is offered to the caller',
      responses: { 200: OFFER_LIST },
    },
    async (context, _, { owner, repo }) => {
      await declineOffer(context, await requireOffer(context, owner, repo));
      return listOffers(context);
    },
  ),
];
