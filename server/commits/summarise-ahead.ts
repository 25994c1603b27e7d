import { pacedMap } from '../../model/pace.ts';
import { MASTER } from '../../model/sources/source.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { FileChange } from '../../storage/git/history.ts';
import { fileUri, presentName } from '../hosted/address.ts';
import type { ModelContext } from '../hosted/context.ts';
import { runModelWork } from '../hosted/model-work.ts';
import { folderOf, pathIn } from './laid-out-folder.ts';

/** Fewer new fragments than this are summarised within a moment, when they are first needed. */
const FEW = 500;

/**
 * Starts to summarise the split models of which a commit brings many fragments, so that the first comparison or merge
 * need not. Nobody waits for it, and nothing is lost if it fails.
 */
export function summariseAhead(
  context: ModelContext,
  repository: RepositoryName,
  commit: string,
  changes: FileChange[],
): void {
  const { origin, limits, log, stopped } = context;
  const summariseAll = async (): Promise<void> => {
    const folders = await pacedMap(changes, ({ path }) => folderOf(path));
    for (const [folder, { length }] of Map.groupBy(folders, (each) => each)) {
      if (length < FEW || length > limits.fragmentsAhead) continue;
      const path = pathIn(folder, MASTER).split('/');
      const uri = fileUri(origin, { ...presentName(repository), revision: commit, path });
      await runModelWork(
        { ...context, background: true, abandoned: () => stopped },
        { operation: 'summarise', uri, most: limits.fragmentsAhead },
      );
    }
  };
  summariseAll().catch((err: unknown) => log.debug({ err }, 'a model was not summarised ahead'));
}
