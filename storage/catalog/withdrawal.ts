/** Finds and removes what the catalog knows of commits that an owner purges. */
import { batches } from './batches.ts';
import type { FileVersion, LinkRow } from './link-index.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog } from './tables.ts';

/** The links to any of a repository's `names` whose revision may be a commit id, whole or short. */
export async function linksPinning(
  catalog: Catalog,
  names: string[],
): Promise<(LinkRow & { holder: FileVersion })[]> {
  const rows = await catalog
    .selectFrom('links as l')
    .innerJoin('indexed_files as f', 'f.id', 'l.file_id')
    .selectAll('l')
    .select(['f.repository_id', 'f.path as holder_path', 'f.blob'])
    .where('l.repository', 'in', names)
    .where('l.revision', '!=', '')
    .orderBy('f.id')
    .orderBy('l.line')
    .orderBy('l.path')
    .modifyEnd(MAY_BE_LONG)
    .execute();
  return rows
    .filter(({ revision }) => /^[0-9a-f]{7,40}$/.test(revision))
    .map(({ file_id: _, repository_id, holder_path: path, blob, ...link }) => ({
      ...link,
      holder: { repository_id, path, blob },
    }));
}

/**
 * Erases the content of proposals. The rows stay, so that their numbers are never given to other proposals.
 */
export async function blankProposals(
  catalog: Catalog,
  repositoryId: string,
  numbers: number[],
): Promise<void> {
  for (const some of batches(numbers)) {
    const ids = catalog
      .selectFrom('proposals')
      .select('id')
      .where('repository_id', '=', repositoryId)
      .where('number', 'in', some);
    await catalog.deleteFrom('comments').where('proposal_id', 'in', ids).execute();
    await catalog
      .updateTable('proposals')
      .set({ title: '', topic: '', head: '', base: null })
      .where('id', 'in', ids)
      .execute();
  }
}

/** Removes the audits, link baselines and deliveries that name these commits. An override keeps who and when. */
export async function forgetCommits(
  catalog: Catalog,
  repositoryId: string,
  commits: string[],
): Promise<void> {
  for (const some of batches(commits)) {
    await catalog
      .deleteFrom('audits')
      .where('repository_id', '=', repositoryId)
      .where('head', 'in', some)
      .execute();
    await catalog
      .deleteFrom('link_baselines')
      .where('target_id', '=', repositoryId)
      .where('base', 'in', some)
      .execute();
    await catalog
      .updateTable('overrides')
      .set({ head: null, faults: '[]' })
      .where('repository_id', '=', repositoryId)
      .where('head', 'in', some)
      .execute();
  }
  const gone = new Set(commits);
  const deliveries = await catalog
    .selectFrom('deliveries as d')
    .innerJoin('webhooks as w', 'w.id', 'd.webhook_id')
    .select(['d.id', 'd.event', 'd.body'])
    .where('w.repository_id', '=', repositoryId)
    .execute();
  // The delivery about an audit quotes findings, and does not say of which commit.
  const telling = deliveries.filter(
    ({ event, body }) => event === 'audit' || body.match(/\b[0-9a-f]{40}\b/g)?.some((id) => gone.has(id)),
  );
  for (const some of batches(telling.map(({ id }) => id)))
    await catalog.deleteFrom('deliveries').where('id', 'in', some).execute();
}

/** The audits, of any repository, whose reports may hold one of these texts. */
export function reportsMentioning(
  catalog: Catalog,
  texts: string[],
): Promise<{ id: string; repository_id: string; report: string }[]> {
  return catalog
    .selectFrom('audits')
    .select(['id', 'repository_id', 'report'])
    .where((row) => row.or(texts.map((text) => row('report', 'like', `%${text}%`))))
    .$narrowType<{ report: string }>()
    .execute();
}

export async function replaceReport(catalog: Catalog, auditId: string, report: string): Promise<void> {
  await catalog.updateTable('audits').set({ report }).where('id', '=', auditId).execute();
}

/** Notes that these meshes were made with files of these repositories. */
export async function recordMeshes(
  catalog: Catalog,
  repositoryIds: string[],
  hashes: string[],
): Promise<void> {
  // The rows are sorted, so that two such statements cannot wait for each other.
  for (const repository_id of repositoryIds)
    for (const some of batches(hashes.toSorted()))
      await catalog
        .insertInto('meshes')
        .values(some.map((hash) => ({ repository_id, hash })))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
}

/** Hands a repository's meshes to `remove`, and forgets each only after that. */
export async function takeMeshRecords(
  catalog: Catalog,
  repositoryId: string,
  remove: (hashes: string[]) => Promise<void>,
): Promise<void> {
  const rows = await catalog
    .selectFrom('meshes')
    .select('hash')
    .where('repository_id', '=', repositoryId)
    .execute();
  for (const some of batches(rows.map(({ hash }) => hash))) {
    await remove(some);
    await catalog
      .deleteFrom('meshes')
      .where('repository_id', '=', repositoryId)
      .where('hash', 'in', some)
      .execute();
  }
}
