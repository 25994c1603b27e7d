import type { FileVersion } from '../../../storage/catalog/link-index.ts';
import type { DefaultBranches } from '../../hosted/default-branches.ts';
import type { Revision } from '../../hosted/revision.ts';

export const PAGE = 20;
/** The rows that are fetched at a time. Some of them may be of files that are on no default branch. */
const CANDIDATES = 10 * PAGE;

/** One page of hits, from those rows whose files a default branch has. `next` is where the following page starts. */
export async function pageOf<Row extends FileVersion, Hit>(
  branches: DefaultBranches,
  from: number,
  fetchRows: (offset: number, limit: number) => Promise<Row[]>,
  hitOf: (row: Row, at: Revision) => Promise<Hit>,
): Promise<{ hits: Hit[]; next: number | null }> {
  const hits: Hit[] = [];
  for (let offset = from; ; ) {
    const rows = await fetchRows(offset, CANDIDATES);
    for (const row of rows) {
      const at = await branches.holding(row);
      if (at && hits.length === PAGE) return { hits, next: offset };
      if (at) hits.push(await hitOf(row, at));
      offset++;
    }
    if (rows.length < CANDIDATES) return { hits, next: null };
  }
}
