/** Who has approved a proposal, who has been asked to, and who brought its head. */
import { batches } from './batches.ts';
import type { Catalog, Tables } from './tables.ts';

type ReviewTable = 'approvals' | 'review_requests';
type ReviewKey = Pick<Tables[ReviewTable], 'proposal_id' | 'user_id'>;

/** Lists the earliest first. */
export function reviewsOf(
  catalog: Catalog,
  table: ReviewTable,
  proposalId: string,
): Promise<{ id: string; user: string; head: string; at: string }[]> {
  return catalog
    .selectFrom(table)
    .innerJoin('users', 'users.id', 'user_id')
    .select(['users.id', 'users.name as user', 'head', `${table}.created_at as at`])
    .where('proposal_id', '=', proposalId)
    .orderBy('at')
    .orderBy('users.name')
    .execute();
}

/** Notes an approval or a request, in place of the user's earlier one. Gives false if it was there for this head already. */
export async function setReview(
  catalog: Catalog,
  table: ReviewTable,
  key: ReviewKey,
  head: string,
): Promise<boolean> {
  const latest = { head, created_at: new Date().toISOString() };
  const written = await catalog
    .insertInto(table)
    .values({ ...key, ...latest })
    .onConflict((conflict) =>
      conflict.columns(['proposal_id', 'user_id']).doUpdateSet(latest).where(`${table}.head`, '!=', head),
    )
    .returning('head')
    .executeTakeFirst();
  return written !== undefined;
}

export async function removeApproval(catalog: Catalog, key: ReviewKey): Promise<void> {
  await catalog
    .deleteFrom('approvals')
    .where((row) => row.and(key))
    .execute();
}

/** A head keeps its first pusher, so a reviewer may push it to a branch to try it, and still approve it. */
export async function notePusher(
  catalog: Catalog,
  repository_id: string,
  user_id: string,
  heads: string[],
): Promise<void> {
  // The rows are sorted, so that two such statements cannot wait for each other.
  for (const some of batches(heads.toSorted()))
    await catalog
      .insertInto('pushed_heads')
      .values(some.map((head) => ({ repository_id, head, user_id })))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
}

export async function pusherOf(
  catalog: Catalog,
  repository_id: string,
  head: string,
): Promise<string | undefined> {
  const row = await catalog
    .selectFrom('pushed_heads')
    .select('user_id')
    .where((each) => each.and({ repository_id, head }))
    .executeTakeFirst();
  return row?.user_id;
}

/** Removes all of the above that names one of these commits. */
export async function forgetReviews(
  catalog: Catalog,
  repositoryId: string,
  commits: string[],
): Promise<void> {
  const proposals = catalog.selectFrom('proposals').select('id').where('repository_id', '=', repositoryId);
  for (const some of batches(commits)) {
    for (const table of ['approvals', 'review_requests'] as const)
      await catalog
        .deleteFrom(table)
        .where('proposal_id', 'in', proposals)
        .where('head', 'in', some)
        .execute();
    await catalog
      .deleteFrom('pushed_heads')
      .where('repository_id', '=', repositoryId)
      .where('head', 'in', some)
      .execute();
  }
}
