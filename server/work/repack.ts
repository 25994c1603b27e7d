import type { Logger } from 'pino';
import { Failure } from '../../model/failure.ts';
import { allRepositories } from '../../storage/catalog/repositories.ts';
import { countObjectFiles, repack } from '../../storage/git/repack.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { ServerLimits } from '../limits.ts';

interface RepackContext extends Pick<Stores, 'catalog' | 'git'> {
  limits: ServerLimits;
  log: Logger;
  stopped: AbortSignal;
}

/** Repacks each repository whose objects lie in too many files, however they got there. */
export async function repackAll({ catalog, git, limits, log, stopped }: RepackContext): Promise<void> {
  for (const { id } of await allRepositories(catalog)) {
    if (stopped.aborted) return;
    try {
      const { loose, packs } = await countObjectFiles(git.objects(id));
      if (loose <= limits.looseObjects && packs <= limits.packs) continue;
      const unlock = await git.lock(id, 'repack', 0);
      await repack(git.objects(id), stopped).finally(unlock);
      log.info({ repositoryId: id, loose, packs }, 'repacked');
    } catch (err) {
      // A failure means that another server, or a purge, is at work on it.
      if (!(err instanceof Failure || stopped.aborted))
        log.error({ err, repositoryId: id }, 'a repack failed');
    }
  }
}
