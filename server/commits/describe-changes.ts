import { MASTERS } from '../../model/sources/source.ts';
import { changedFiles } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import type { Changes } from '../http/schemas/changes.ts';
import { hasModelName } from '../link-index/model-file.ts';

type Change = Changes['files'][number]['change'];

const FILES_LISTED = 1000;

/** The files that differ, and the models to compare for them: a fragment's is its folder's master file. */
export async function describeChanges(
  objects: GitObjects,
  base: string | undefined,
  head: string,
): Promise<Changes> {
  const changes = await changedFiles(objects, base, head);
  const has = async (commit: string | undefined, path: string): Promise<boolean> =>
    commit !== undefined && (await objects.entryAt(commit, path.split('/')))?.kind === 'file';
  const how = (before: unknown, after: unknown): Change =>
    before ? (after ? 'changed' : 'removed') : 'added';
  const models = new Map<string, Change>();
  for (const { path } of changes.filter((change) => hasModelName(change.path)).slice(0, FILES_LISTED)) {
    const master = path.replace(/[^/]*$/, MASTERS[0] as string);
    const model = (await has(head, master)) || (await has(base, master)) ? master : path;
    models.set(model, how(await has(base, model), await has(head, model)));
  }
  return {
    base: base ?? null,
    head,
    count: changes.length,
    files: changes
      .slice(0, FILES_LISTED)
      .map(({ path, before, after }) => ({ path, change: how(before, after) })),
    models: [...models].map(([path, change]) => ({ path, change })),
  };
}
