/** The log of who changed what. Its rows name people as text, so they outlive accounts. */
import { lockRepositoryRow } from './row-lock.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog } from './tables.ts';

export const ACTIVITY_KINDS = ['ref', 'rights', 'release', 'settings', 'repository', 'account'] as const;
export type ActivityKind = (typeof ACTIVITY_KINDS)[number];

export interface Activity {
  kind: ActivityKind;
  /** What was changed, such as `refs/heads/main`, `collaborator ann` or `public`. */
  what: string;
  /** The value before and after. Null means that there was none. */
  before: string | null;
  after: string | null;
  /** A ref was moved to something that does not continue its history. */
  forced?: true;
  /** The number of the proposal whose merge made the change. */
  proposal?: number;
  /** The commit that has a release, or that last had one which has ended. */
  commit?: string;
}

export interface ActivityEntry extends Activity {
  number: number;
  actor: string | null;
  at: string;
}

/** This is undefined for the server itself and for its operator's commands. */
export type Actor = { name: string } | undefined;

/** A change in git that is about to be made: `ref` is to point to `target`, or to go. */
export interface Move {
  ref: string;
  target: string | undefined;
}

/** Stands in the log for a commit or a path that has been purged. */
const PURGED = '(purged)';

/**
 * `subjectId` is a repository's id, or an owner's. Where the change is in the catalog, pass the transaction that
 * makes it. An entry that `awaits` a move is not shown until `settleActivity` finds that the move was made.
 */
export async function recordActivity(
  catalog: Catalog,
  subjectId: string,
  actor: Actor,
  { kind, ...details }: Activity,
  awaits?: Move,
): Promise<void> {
  // Entries are counted and not timed, since clocks differ between servers and tie within a millisecond.
  const next = catalog
    .selectFrom('activity')
    .select((row) => row(row.fn.coalesce(row.fn.max('number'), row.lit(0)), '+', 1).as('next'))
    .where('subject_id', '=', subjectId);
  const added = await catalog
    .insertInto('activity')
    .values({
      subject_id: subjectId,
      number: next,
      actor: actor?.name ?? null,
      kind,
      details: JSON.stringify(details),
      awaits: awaits ? JSON.stringify(awaits) : null,
      created_at: new Date().toISOString(),
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning('number')
    .executeTakeFirst();
  // Another entry has just taken the number.
  if (!added) await recordActivity(catalog, subjectId, actor, { kind, ...details }, awaits);
}

/** One of a repository's settings or rights, with the way to read it as the log shows it. */
export interface LoggedValue extends Pick<Activity, 'kind' | 'what'> {
  read(catalog: Catalog): Promise<string | null>;
}

/** Makes a change, and in the same transaction records each of the values that differs after it. */
export function recordingChange(
  catalog: Catalog,
  repositoryId: string,
  actor: Actor,
  values: LoggedValue[],
  change: (transaction: Catalog) => Promise<unknown>,
): Promise<void> {
  const run = async (transaction: Catalog): Promise<void> => {
    // Nobody may change a value between its two readings.
    await lockRepositoryRow(transaction, repositoryId);
    const earlier: (string | null)[] = [];
    for (const { read } of values) earlier.push(await read(transaction));
    await change(transaction);
    for (const [at, { read, ...value }] of values.entries()) {
      const [before, after] = [earlier[at] ?? null, await read(transaction)];
      if (after !== before)
        await recordActivity(transaction, repositoryId, actor, { ...value, before, after });
    }
  };
  return catalog.isTransaction ? run(catalog) : catalog.transaction().execute(run);
}

/** Lists the newest first, from the entry numbered `from`. */
export async function activityOf(
  catalog: Catalog,
  subjectId: string,
  { kind, from, limit }: { kind: ActivityKind | undefined; from: number; limit: number },
): Promise<ActivityEntry[]> {
  let query = catalog
    .selectFrom('activity')
    .selectAll()
    .where('subject_id', '=', subjectId)
    .where('number', '<=', from)
    .where('awaits', 'is', null);
  if (kind) query = query.where('kind', '=', kind);
  const rows = await query.orderBy('number', 'desc').limit(limit).modifyEnd(MAY_BE_LONG).execute();
  return rows.map(({ number, created_at: at, actor, kind, details }) => ({
    number,
    at,
    actor,
    kind,
    ...JSON.parse(details),
  }));
}

/** The entries of a repository that wait to hear whether their moves were made. */
export async function unsettledActivity(
  catalog: Catalog,
  repositoryId: string,
): Promise<{ number: number; move: Move }[]> {
  const rows = await catalog
    .selectFrom('activity')
    .select(['number', 'awaits'])
    .where('subject_id', '=', repositoryId)
    .where('awaits', 'is not', null)
    .execute();
  return rows.map(({ number, awaits }) => ({ number, move: JSON.parse(awaits as string) }));
}

/** Keeps each waiting entry whose move was made, and removes the others. */
export function settleActivity(
  catalog: Catalog,
  subject_id: string,
  outcomes: { number: number; isMade: boolean }[],
): Promise<void> {
  return catalog.transaction().execute(async (transaction) => {
    for (const { number, isMade } of outcomes) {
      const key = { subject_id, number };
      await (isMade
        ? transaction
            .updateTable('activity')
            .set({ awaits: null })
            .where((row) => row.and(key))
        : transaction.deleteFrom('activity').where((row) => row.and(key))
      ).execute();
    }
  });
}

/** Takes purged commits, and the paths of the releases that they have, out of the log. Who and when stay. */
export async function blankActivity(catalog: Catalog, subject_id: string, commits: string[]): Promise<void> {
  const gone = new Set<string | null>(commits);
  const shown = (id: string | null): string | null => (gone.has(id) ? PURGED : id);
  const rows = await catalog
    .selectFrom('activity')
    .select(['number', 'details'])
    .where('subject_id', '=', subject_id)
    .where('kind', 'in', ['ref', 'release'])
    .modifyEnd(MAY_BE_LONG)
    .execute();
  for (const { number, details } of rows) {
    const entry: Omit<Activity, 'kind'> = JSON.parse(details);
    const blanked = JSON.stringify(
      entry.commit && gone.has(entry.commit)
        ? { ...entry, what: PURGED, commit: undefined }
        : { ...entry, before: shown(entry.before), after: shown(entry.after) },
    );
    if (blanked === details) continue;
    await catalog
      .updateTable('activity')
      .set({ details: blanked })
      .where((row) => row.and({ subject_id, number }))
      .execute();
  }
}
