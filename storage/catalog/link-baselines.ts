/**
 * A baseline says "this link of this blob was written for the part that it meant at the commit `base`". That stays
 * true whatever is pushed, so it can be stored before a ref moves. Only links that are in doubt have one.
 */
import { createHash } from 'node:crypto';
import { batches } from './batches.ts';
import type { Catalog, Tables } from './tables.ts';

export type Baseline = Tables['link_baselines'];

/** The id is the same for every baseline of one link, so a link has only one. */
export function newBaseline(fields: Omit<Baseline, 'id'>): Baseline {
  const { repository_id, path, blob, target_id, revision, target_path, anchor } = fields;
  const link = JSON.stringify([repository_id, path, blob, target_id, revision, target_path, anchor]);
  return { ...fields, id: createHash('sha256').update(link).digest('hex') };
}

/** A link that has a baseline already keeps it. */
export async function addBaselines(catalog: Catalog, baselines: Baseline[]): Promise<void> {
  // The rows are sorted, so that two such statements cannot wait for each other.
  for (const some of batches(baselines.toSorted((a, b) => a.id.localeCompare(b.id, 'en'))))
    await catalog
      .insertInto('link_baselines')
      .values(some)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
}

/** The baselines of the links that lead out of a repository, or into it. */
export function baselinesWith(
  catalog: Catalog,
  end: 'repository_id' | 'target_id',
  repositoryId: string,
): Promise<Baseline[]> {
  return catalog
    .selectFrom('link_baselines')
    .selectAll()
    .where(end, '=', repositoryId)
    .orderBy('path')
    .orderBy('line')
    .execute();
}

export async function removeBaselines(catalog: Catalog, baselines: Baseline[]): Promise<void> {
  for (const some of batches(baselines.map(({ id }) => id)))
    await catalog.deleteFrom('link_baselines').where('id', 'in', some).execute();
}
