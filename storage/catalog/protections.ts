import { type Actor, type LoggedValue, recordingChange } from './activity.ts';
import type { Catalog } from './tables.ts';

export interface PathOwners {
  /** A pattern for files or folders. */
  path: string;
  /** The names of users and organisations. A name is never given to anyone else. */
  owners: string[];
}

export interface Protection {
  /** How many approvals a change to the default branch needs, or null if it needs no proposal. */
  approvals: number | null;
  /** How many approvals a change to a release needs, on any branch. */
  releaseApprovals: number;
  pathOwners: PathOwners[];
}

export const UNPROTECTED: Protection = { approvals: null, releaseApprovals: 0, pathOwners: [] };

export async function protectionOf(catalog: Catalog, repositoryId: string): Promise<Protection> {
  const row = await catalog
    .selectFrom('protections')
    .selectAll()
    .where('repository_id', '=', repositoryId)
    .executeTakeFirst();
  if (!row) return UNPROTECTED;
  return {
    approvals: row.approvals,
    releaseApprovals: row.release_approvals,
    pathOwners: JSON.parse(row.path_owners),
  };
}

export function setProtection(
  catalog: Catalog,
  repository_id: string,
  { approvals, releaseApprovals, pathOwners }: Protection,
  actor: Actor,
): Promise<void> {
  const logged = (what: string, textOf: (protection: Protection) => string | undefined): LoggedValue => ({
    kind: 'settings',
    what,
    read: async (from) => textOf(await protectionOf(from, repository_id)) || null,
  });
  const values = [
    logged('approvals for the default branch', (each) => each.approvals?.toString()),
    logged('approvals for releases', (each) => String(each.releaseApprovals)),
    logged('path owners', (each) =>
      each.pathOwners.map(({ path, owners }) => `${path}: ${owners.join(', ')}`).join('; '),
    ),
  ];
  const row = { approvals, release_approvals: releaseApprovals, path_owners: JSON.stringify(pathOwners) };
  return recordingChange(catalog, repository_id, actor, values, (transaction) =>
    transaction
      .insertInto('protections')
      .values({ repository_id, ...row })
      .onConflict((conflict) => conflict.column('repository_id').doUpdateSet(row))
      .execute(),
  );
}
