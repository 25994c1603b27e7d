/** Renames and transfers. A repository's folder is named by its id, so each is one transaction in the catalog. */
import { recordActivity } from '../../../storage/catalog/activity.ts';
import { ownerNamed, roleOf } from '../../../storage/catalog/organisations.ts';
import { relocate } from '../../../storage/catalog/relocation.ts';
import {
  allRepositories,
  type RepositoryName,
  storedRepositoryNamed,
  updateRepository,
} from '../../../storage/catalog/repositories.ts';
import { requireFreeName, type WantedName } from '../../../storage/catalog/repository-names.ts';
import { endOffer, offereeOf } from '../../../storage/catalog/transfer-offers.ts';
import type { CommitContext } from '../../commits/context.ts';
import { requireAccepted } from '../../commits/gate.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { requireRepositoryName } from '../../hosted/create-repository.ts';
import { logFacts } from '../../hosted/damage.ts';
import { bytesOf, requireQuota } from '../../hosted/quota.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { catchUp } from '../../link-index/indexer.ts';
import { notify } from '../../work/notify.ts';
import { linksLedAstray } from './owner-relative-links.ts';

export interface Move {
  /** The name that the repository has afterwards. */
  to: WantedName;
  /** Whom it is offered to. Null ends an offer, and undefined leaves it as it is. */
  offeree: { id: string; name: string } | null | undefined;
}

/** Checks a wish for another name or owner, and changes nothing. */
export async function planMove(
  context: CommitContext,
  repository: RepositoryName,
  wish: { owner?: string | undefined; name?: string | undefined; allowBroken?: boolean | undefined },
): Promise<Move> {
  const [{ catalog }, caller, { name = repository.name }] = [context, requireCaller(context), wish];
  const here = { owner: repository.owner, ownerId: repository.ownerId, name };
  if (name !== repository.name) requireRepositoryName(name);
  let move: Move = { to: here, offeree: wish.owner === undefined ? undefined : null };
  if (wish.owner !== undefined && wish.owner !== repository.owner) {
    const owner = await ownerNamed(catalog, wish.owner);
    const isOwn = owner && (await roleOf(catalog, caller.id, owner.id)) === 'owner';
    if (!owner || (owner.isOrganisation && !isOwn))
      throw new Problem(
        'no-user',
        `There is no user ${wish.owner}, and you own no organisation of that name. Check the name.`,
      );
    const there = { owner: owner.name, ownerId: owner.id, name };
    const faults = await linksLedAstray(context, repository, there);
    requireAccepted({ accepted: wish.allowBroken === true, faults }, 'The transfer');
    // Until another user accepts, the caller learns nothing of their repositories' names or of their quota.
    move = isOwn || caller.admin ? { to: there, offeree: null } : { to: here, offeree: owner };
  }
  await requireRoomAt(context, repository, move.to);
  return move;
}

export async function makeMove(
  context: CommitContext,
  repository: RepositoryName,
  move: Move,
): Promise<void> {
  await context.catalog
    .transaction()
    .execute((transaction) => recordMove({ ...context, catalog: transaction }, repository, move));
  if (move.offeree) context.wake();
  await catchUpAfter(context, repository, move.to);
}

/** An offer exists only for the user that it is made to. */
export async function requireOffer(
  context: AccessContext,
  owner: string,
  name: string,
): Promise<RepositoryName> {
  const caller = requireCaller(context, 'full');
  const repository = await storedRepositoryNamed(context.catalog, owner, name);
  if (repository?.offeredTo === caller.id) return repository;
  throw noSuchOffer();
}

/** Gives the repository's new name. */
export async function acceptOffer(
  context: CommitContext,
  repository: RepositoryName,
  name = repository.name,
): Promise<WantedName> {
  const caller = requireCaller(context);
  const to = { owner: caller.name, ownerId: caller.id, name };
  requireRepositoryName(name);
  await requireRoomAt(context, repository, to);
  await context.catalog.transaction().execute(async (transaction) => {
    if (!(await endOffer(transaction, repository.id, caller.id))) throw noSuchOffer();
    await recordMove({ ...context, catalog: transaction }, repository, { to, offeree: null });
  });
  await catchUpAfter(context, repository, to);
  return to;
}

export function declineOffer(context: AccessContext, { id }: RepositoryName): Promise<void> {
  const caller = requireCaller(context);
  return context.catalog.transaction().execute(async (transaction) => {
    if (!(await endOffer(transaction, id, caller.id))) throw noSuchOffer();
    await recordActivity(transaction, id, caller, {
      kind: 'repository',
      what: 'offered to',
      before: caller.name,
      after: null,
    });
  });
}

function noSuchOffer(): Problem {
  return new Problem('no-repository', 'No repository of this name is on offer to you. Ask its owner.');
}

function isSameName(repository: RepositoryName, to: WantedName): boolean {
  return to.ownerId === repository.ownerId && to.name === repository.name;
}

async function requireRoomAt(
  context: CommitContext,
  repository: RepositoryName,
  to: WantedName,
): Promise<void> {
  if (isSameName(repository, to)) return;
  await requireFreeName(context.catalog, to, repository.id);
  if (to.ownerId !== repository.ownerId)
    await requireQuota(context, to, await bytesOf(context, repository.id));
}

/** The context's catalog is a transaction. */
async function recordMove(
  { catalog, caller, limits }: Pick<CommitContext, 'caller' | 'catalog' | 'limits'>,
  repository: RepositoryName,
  { to, offeree }: Move,
): Promise<void> {
  const { id } = repository;
  await relocate(catalog, repository, to, caller);
  const offered = await offereeOf(catalog, id);
  if (offeree === undefined || offered === (offeree?.name ?? null)) return;
  await updateRepository(catalog, id, { offered_to: offeree?.id ?? null });
  await recordActivity(catalog, id, caller, {
    kind: 'repository',
    what: 'offered to',
    before: offered,
    after: offeree?.name ?? null,
  });
  if (offeree)
    await notify({ catalog, caller, limits }, { ...repository, ...to }, [offeree.id], { kind: 'offer' });
}

async function catchUpAfter(
  context: CommitContext,
  { id, ownerId }: RepositoryName,
  to: WantedName,
): Promise<void> {
  // The transfer has been made, also if the repository is damaged. Its next push or audit tries again.
  for (const moved of to.ownerId === ownerId ? [] : await allRepositories(context.catalog, id))
    await catchUp(context, moved).catch((err: unknown) =>
      context.log.error({ err, ...logFacts(moved) }, 'indexing failed'),
    );
}
