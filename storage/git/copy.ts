import { execFile } from 'node:child_process';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import { DURABLE, GIT_ENVIRONMENT, gitIn } from './environment.ts';
import { WITHHELD_FOLDER } from './objects.ts';
import type { GitStore } from './store.ts';

/** Packing checks nothing, but indexing hashes every object anew. */
const ALL_OBJECTS = `export GIT_OBJECT_DIRECTORY="$1/$3"
  git --git-dir "$1" cat-file --batch-all-objects --unordered --batch-check='%(objectname)' |
  git --git-dir "$1" pack-objects --quiet --stdout --delta-base-offset |
  GIT_OBJECT_DIRECTORY="$2/$3" git -c ${DURABLE} --git-dir "$2" index-pack --stdin`;

async function copyObjects(source: string, target: string, folder: string): Promise<void> {
  await mkdir(join(target, folder, 'pack'), { recursive: true });
  await promisify(execFile)('/bin/sh', ['-c', ALL_OBJECTS, 'sh', source, target, folder], {
    env: GIT_ENVIRONMENT,
  });
}

/**
 * Copies a repository, which may be in use: its refs as they are now, then every object. That includes
 * commits which no ref reaches any more, since links may pin them.
 */
export async function copyRepository(from: GitStore, to: GitStore, id: string, name: string): Promise<void> {
  const [source, target] = [from.folderOf(id), to.folderOf(id)];
  try {
    const refs = await gitIn(source).raw(['for-each-ref', '--format=create %(refname) %(objectname)']);
    await to.create(id);
    await copyObjects(source, target, 'objects');
    if (from.hasWithheld(id)) await copyObjects(source, target, WITHHELD_FOLDER);
    if (refs) await gitIn(target, {}, `${refs}\n`).raw(['update-ref', '--stdin']);
    await gitIn(target).raw(['symbolic-ref', 'HEAD', `refs/heads/${await from.defaultBranch(id)}`]);
    await gitIn(target).raw(['fsck', '--connectivity-only', '--no-dangling', '--no-progress']);
  } catch (error) {
    throw (
      outageOf(error) ??
      new Failure(
        'damaged-object',
        `${name}, in ${source}, cannot be copied (${
          messageOf(error)
            .trim()
            .split('\n')
            .find((line) => /^(error|fatal): /.test(line)) ?? messageOf(error).trim()
        }). Mend it from a clone or a backup.`,
      )
    );
  }
}
