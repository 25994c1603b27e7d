/** Whose approval of a proposal counts. That is worked out anew each time, from the rights of the moment. */
import { accountNamed } from '../../storage/catalog/accounts.ts';
import { ownerNamed, roleOf } from '../../storage/catalog/organisations.ts';
import { type Proposal, proposalsOf } from '../../storage/catalog/proposals.ts';
import { type RepositoryName, visibleRepositories } from '../../storage/catalog/repositories.ts';
import { pusherOf, reviewsOf } from '../../storage/catalog/reviews.ts';
import type { Catalog } from '../../storage/catalog/tables.ts';
import { Problem } from '../http/problem.ts';
import type { ApprovalNeed } from '../http/schemas/needs.ts';
import { type Need, needText } from './protection.ts';

export interface Approval {
  id: string;
  user: string;
  head: string;
  at: string;
  state: 'counts' | 'outdated' | 'own-change' | 'no-access';
}

/** Says whether an approval of the proposal's present head by this user would count. */
export async function standingOfReviewer(
  catalog: Catalog,
  repository: RepositoryName,
  { author_id, head }: Proposal,
  name: string,
): Promise<Exclude<Approval['state'], 'outdated'>> {
  const account = await accountNamed(catalog, name);
  if (!account || account.disabled) return 'no-access';
  if (account.id === author_id || account.id === (await pusherOf(catalog, repository.id, head)))
    return 'own-change';
  const [seen] = await visibleRepositories(catalog, account, repository);
  return seen?.id === repository.id && seen.access !== 'read' ? 'counts' : 'no-access';
}

export async function approvalsOf(
  catalog: Catalog,
  repository: RepositoryName,
  proposal: Proposal,
): Promise<Approval[]> {
  const approvals: Approval[] = [];
  for (const approval of await reviewsOf(catalog, 'approvals', proposal.id)) {
    const state =
      approval.head === proposal.head
        ? await standingOfReviewer(catalog, repository, proposal, approval.user)
        : 'outdated';
    approvals.push({ ...approval, state });
  }
  return approvals;
}

/** Holds each need against the approvals that the proposal has. */
export async function judgeNeeds(
  catalog: Catalog,
  repository: RepositoryName,
  proposal: Proposal,
  needs: Need[],
): Promise<ApprovalNeed[]> {
  const approvers = (await approvalsOf(catalog, repository, proposal)).filter(
    ({ state }) => state === 'counts',
  );
  const judged: ApprovalNeed[] = [];
  for (const need of needs) {
    const approvedBy: string[] = [];
    for (const { id, user } of approvers)
      if (need.kind !== 'paths' || (await speaksFor(catalog, id, need.owners))) approvedBy.push(user);
    const tally = need.kind === 'paths' || need.count === 0 ? '' : `, and has ${approvedBy.length || 'none'}`;
    judged.push({
      ...need,
      approvedBy,
      isMet: approvedBy.length >= need.count,
      message: `${needText(need)}${tally}.`,
    });
  }
  return judged;
}

/** Whether a user is one of these owners, or a member of one. */
async function speaksFor(catalog: Catalog, userId: string, owners: string[]): Promise<boolean> {
  for (const name of owners) {
    const owner = await ownerNamed(catalog, name);
    if (owner && (await roleOf(catalog, userId, owner.id))) return true;
  }
  return false;
}

/** Throws unless the proposal is open, and still has the head that someone has looked at. */
export function requireOpen({ state, head }: Proposal, reviewed = head): void {
  if (state !== 'open')
    throw new Problem('not-open', `The proposal is ${state} already. Load the page again.`);
  if (reviewed !== head)
    throw new Problem('conflict', 'The proposal has changed since you looked at it. Review it again.');
}

/** Throws unless the proposal is still as it was when its merge began, and has all the approvals that this needs. */
export async function requireApproved(
  catalog: Catalog,
  repository: RepositoryName,
  merged: Proposal,
  wanted: Need[],
): Promise<void> {
  const [proposal = merged] = await proposalsOf(catalog, repository.id, { number: merged.number });
  requireOpen(proposal, merged.head);
  const needs = await judgeNeeds(catalog, repository, proposal, wanted);
  const lacking = needs.flatMap(({ isMet, message }) => (isMet ? [] : message));
  if (lacking.length > 0)
    throw new Problem('needs-approval', `${lacking.join(' ')} Ask for a review.`, { members: { needs } });
}
