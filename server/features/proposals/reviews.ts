/** Approving a proposal, and asking for a review of it. */
import { requireAccount } from '../../../storage/catalog/accounts.ts';
import type { Proposal } from '../../../storage/catalog/proposals.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { removeApproval, reviewsOf, setReview } from '../../../storage/catalog/reviews.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { approvalsOf, requireOpen, standingOfReviewer } from '../../commits/approvals.ts';
import { betweenMoves } from '../../commits/move-log.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { notify } from '../../work/notify.ts';
import { ALL, find } from './find.ts';
import { REVIEWS, type Reviews } from './responses.ts';

export async function describeReviews(
  catalog: Catalog,
  repository: Repository,
  proposal: Proposal,
): Promise<Reviews> {
  const approvals = (await approvalsOf(catalog, repository, proposal)).map(
    ({ id: _, ...approval }) => approval,
  );
  const asked = (await reviewsOf(catalog, 'review_requests', proposal.id)).map(({ user }) => user);
  const hasAnswered = (name: string): boolean =>
    approvals.some(({ user, head }) => user === name && head === proposal.head);
  return { approvals, reviewers: asked.filter((name) => !hasAnswered(name)) };
}

export const reviewRoutes = [
  route(
    {
      id: 'approveProposal',
      method: 'post',
      path: `${ALL}/:id/approvals`,
      summary: "Approve someone else's proposal, if its head is still the one that was reviewed",
      input: { type: 'object', properties: { head: TEXT }, required: ['head'] },
      responses: { 201: REVIEWS },
    },
    async (context, { head }, parameters) => {
      const [{ catalog }, [repository, proposal]] = [context, await find(context, parameters, 'write')];
      const { id: user_id, name } = requireCaller(context);
      requireOpen(proposal, head);
      if ((await standingOfReviewer(catalog, repository, proposal, name)) === 'own-change')
        throw new Problem(
          'own-change',
          'You proposed or pushed this change, so you cannot approve it. Ask someone else for a review.',
        );
      await setReview(catalog, 'approvals', { proposal_id: proposal.id, user_id }, head);
      return describeReviews(catalog, repository, proposal);
    },
  ),
  route(
    {
      id: 'withdrawApproval',
      method: 'delete',
      path: `${ALL}/:id/approvals`,
      summary: "Withdraw the caller's own approval",
      responses: { 200: REVIEWS },
    },
    async (context, _, parameters) => {
      const [{ catalog }, user_id] = [context, requireCaller(context).id];
      const [repository, proposal] = await find(context, parameters, 'read');
      requireOpen(proposal);
      // Once this has answered, no merge that counted the approval is still to land.
      await betweenMoves(context, repository.id, () =>
        removeApproval(catalog, { proposal_id: proposal.id, user_id }),
      );
      return describeReviews(catalog, repository, proposal);
    },
  ),
  route(
    {
      id: 'askForReview',
      method: 'post',
      path: `${ALL}/:id/reviewers`,
      summary: "Ask a user for a review: of one's own proposal, or of any with write access",
      input: { type: 'object', properties: { user: TEXT }, required: ['user'] },
      responses: { 201: REVIEWS },
    },
    async (context, { user }, parameters) => {
      const [{ catalog }, caller] = [context, requireCaller(context)];
      const [repository, proposal] = await find(context, parameters, 'read');
      if (proposal.author_id !== caller.id) await find(context, parameters, 'write');
      requireOpen(proposal);
      if ((await standingOfReviewer(catalog, repository, proposal, user)) !== 'counts')
        throw new Problem(
          'no-reviewer',
          `${user} cannot approve this proposal. Ask a user who has write access, and who neither proposed nor pushed it.`,
        );
      const { id: user_id } = await requireAccount(catalog, user);
      await catalog.transaction().execute(async (transaction) => {
        // Asking again tells the reviewer only if there is a new head to look at.
        if (
          await setReview(
            transaction,
            'review_requests',
            { proposal_id: proposal.id, user_id },
            proposal.head,
          )
        )
          await notify({ ...context, catalog: transaction }, repository, [user_id], {
            kind: 'review',
            proposal: proposal.number,
          });
      });
      context.wake();
      return describeReviews(catalog, repository, proposal);
    },
  ),
];
