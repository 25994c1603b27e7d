import { type Proposal, proposalsOf } from '../../../storage/catalog/proposals.ts';
import type { Access, Repository } from '../../../storage/catalog/repositories.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import type { PathParameters } from '../../http/signature.ts';
import type { RequestContext } from '../../services.ts';

export const ALL = '/repos/:owner/:repo/proposals';

/** A proposal is hidden once its commits have been purged, or withheld from the caller. */
export async function isVisible(
  { git }: Pick<Stores, 'git'>,
  repository: Repository,
  { state, head }: Proposal,
): Promise<boolean> {
  return state === 'open' || (await git.objectsFor(repository).commitOf(head)) !== undefined;
}

export async function find(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'git' | 'note'>,
  { owner, repo, id }: PathParameters<`${typeof ALL}/:id`>,
  needed: Access,
): Promise<[Repository, Proposal]> {
  const repository = await requireRepository(context, owner, repo, needed);
  const [proposal] = /^\d{1,9}$/.test(id)
    ? await proposalsOf(context.catalog, repository.id, { number: Number(id) })
    : [];
  if (!proposal || !(await isVisible(context, repository, proposal)))
    throw new Problem('no-proposal', 'The repository has no such proposal. List them.');
  return [repository, proposal];
}
