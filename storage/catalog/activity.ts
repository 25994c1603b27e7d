/** The log of who changed what. Its rows name people as text, so they outlive accounts. */
import { randomUUIDv7 } from 'node:crypto';
import type { Catalog } from './tables.ts';

export type ActivityKind = 'ref' | 'rights' | 'release' | 'settings' | 'repository' | 'account';

export interface Activity {
  kind: ActivityKind;
  /** What was changed, such as `refs/heads/main`, `collaborator ann` or `public`. */
  what: string;
  /** The value before and after. Null means that there was none. */
  before: string | null;
  after: string | null;
}

/**
 * `subjectId` is a repository's id, or an owner's. `actor` is undefined for the server itself and for its
 * operator's commands. Where the change is in the catalog, pass the transaction that makes it.
 */
export async function recordActivity(
  catalog: Catalog,
  subjectId: string,
  actor: { name: string } | undefined,
  { kind, ...details }: Activity,
): Promise<void> {
  await catalog
    .insertInto('activity')
    .values({
      id: randomUUIDv7(),
      subject_id: subjectId,
      actor: actor?.name ?? null,
      kind,
      details: JSON.stringify(details),
      created_at: new Date().toISOString(),
    })
    .execute();
}
