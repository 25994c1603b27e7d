import { randomUUID } from 'node:crypto';
import type { Catalog, Tables } from './tables.ts';

export type Proposal = Tables['proposals'] & { author: string };

type Filter = Partial<Pick<Proposal, 'number' | 'state' | 'author_id' | 'topic'>>;

/** Lists the newest first. */
export function proposalsOf(
  catalog: Catalog,
  repositoryId: string,
  only: Filter,
  offset = 0,
  limit = 1000,
): Promise<Proposal[]> {
  return (
    catalog
      .selectFrom('proposals')
      .selectAll()
      // A join would make the filter ambiguous, since users have a state too.
      .select((row) =>
        row
          .selectFrom('users')
          .select('name')
          .whereRef('users.id', '=', 'author_id')
          .$asScalar()
          .$notNull()
          .as('author'),
      )
      .where((row) => row.and({ ...only, repository_id: repositoryId }))
      .orderBy('number', 'desc')
      .offset(offset)
      .limit(limit)
      .execute()
  );
}

export function allProposals(catalog: Catalog, repositoryId: string): Promise<Proposal[]> {
  return proposalsOf(catalog, repositoryId, {}, 0, Number.MAX_SAFE_INTEGER);
}

/** Adds a proposal, and gives its number. */
export async function addProposal(
  catalog: Catalog,
  proposal: Pick<Proposal, 'repository_id' | 'author_id' | 'title' | 'topic' | 'branch' | 'head'>,
): Promise<number> {
  const next = catalog
    .selectFrom('proposals')
    .select((row) => row(row.fn.coalesce(row.fn.max('number'), row.lit(0)), '+', 1).as('next'))
    .where('repository_id', '=', proposal.repository_id);
  const values = {
    ...proposal,
    id: randomUUID(),
    number: next,
    state: 'open',
    base: null,
    created_at: new Date().toISOString(),
  } as const;
  const added = await catalog
    .insertInto('proposals')
    .values(values)
    .onConflict((conflict) => conflict.doNothing())
    .returning('number')
    .executeTakeFirst();
  // Another proposal has just taken the number.
  return added?.number ?? addProposal(catalog, proposal);
}

export async function updateProposal(
  catalog: Catalog,
  id: string,
  change: Partial<Pick<Proposal, 'head' | 'state' | 'base'>>,
): Promise<void> {
  await catalog.updateTable('proposals').set(change).where('id', '=', id).execute();
}

/** Adds a comment, and gives its id. */
export async function addComment(
  catalog: Catalog,
  comment: Pick<Tables['comments'], 'proposal_id' | 'author_id' | 'text' | 'pin'>,
): Promise<string> {
  const id = randomUUID();
  await catalog
    .insertInto('comments')
    .values({ ...comment, id, created_at: new Date().toISOString() })
    .execute();
  return id;
}

export function commentsOf(
  catalog: Catalog,
  proposalId: string,
): Promise<{ id: string; author: string; text: string; at: string; pin: string | null }[]> {
  return catalog
    .selectFrom('comments as c')
    .innerJoin('users', 'users.id', 'c.author_id')
    .select(['c.id', 'users.name as author', 'c.text', 'c.created_at as at', 'c.pin'])
    .where('c.proposal_id', '=', proposalId)
    .orderBy('c.created_at')
    .execute();
}
