import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import { recordMeshes } from '../../storage/catalog/withdrawal.ts';
import { fileUri, presentName } from '../hosted/address.ts';
import { runModelWork } from '../hosted/model-work.ts';
import type { CommitContext } from './context.ts';

/** The files are drawn in groups, so that a request that comes meanwhile soon gets its turn. */
const FILES_AT_ONCE = 200;

/** Makes the meshes of a commit's changed models when nobody is waiting. A fault is left for whoever views them. */
export async function meshAhead(
  context: CommitContext,
  repository: RepositoryName,
  commit: string,
  paths: string[],
): Promise<void> {
  // The request that made the commit is about to end, and this work is not.
  const background = { ...context, background: true, abandoned: () => context.stopped };
  const { meshes, limits, stopped } = context;
  const uris = paths.slice(0, limits.meshesAhead).map((path) =>
    fileUri(context.origin, {
      ...presentName(repository),
      revision: commit,
      path: path.split('/'),
    }),
  );
  // The next group is drawn while this one is meshed, since a tree needs only the drawings.
  let meshing = Promise.resolve();
  try {
    for (let first = 0; first < uris.length && !stopped.aborted; first += FILES_AT_ONCE) {
      const work = {
        operation: 'draw-ahead',
        uris: uris.slice(first, first + FILES_AT_ONCE),
        root: meshes.blobs.root,
      } as const;
      const { summary } = await runModelWork(background, work);
      await recordMeshes(context.catalog, [repository.id], summary.meshes);
      meshing = meshing.then(() => meshes.prepare(summary.meshes, context.client));
    }
  } catch (err) {
    if (!stopped.aborted) context.log.warn({ err, repository: repository.id }, 'meshes were not made ahead');
  }
  await meshing;
}
