import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import { DURABLE, GIT_ENVIRONMENT, gitIn } from './environment.ts';
import type { GitStore } from './store.ts';

/** Packing checks nothing, but indexing hashes every object anew. */
const ALL_OBJECTS = `git --git-dir "$1" cat-file --batch-all-objects --unordered --batch-check='%(objectname)' |
  git --git-dir "$1" pack-objects --quiet --stdout --delta-base-offset |
  git -c ${DURABLE} --git-dir "$2" index-pack --stdin`;

/**
 * Copies a repository, which may be in use: its refs as they are now, then every object. That includes
 * commits which no ref reaches any more, since links may pin them.
 */
export async function copyRepository(from: GitStore, to: GitStore, id: string, name: string): Promise<void> {
  const [source, target] = [from.folderOf(id), to.folderOf(id)];
  try {
    const refs = await gitIn(source).raw(['for-each-ref', '--format=create %(refname) %(objectname)']);
    await to.create(id);
    await promisify(execFile)('/bin/sh', ['-c', ALL_OBJECTS, 'sh', source, target], { env: GIT_ENVIRONMENT });
    if (refs) await gitIn(target, {}, `${refs}\n`).raw(['update-ref', '--stdin']);
    await gitIn(target).raw(['symbolic-ref', 'HEAD', `refs/heads/${await from.defaultBranch(id)}`]);
    await gitIn(target).raw(['fsck', '--connectivity-only', '--no-dangling', '--no-progress']);
  } catch (error) {
    throw (
      outageOf(error) ??
      new Failure(
        'damaged-object',
        `${name}, in ${source}, cannot be copied (${messageOf(error).trim().split('\n').at(-1)}). Mend it from a clone or a backup.`,
      )
    );
  }
}
