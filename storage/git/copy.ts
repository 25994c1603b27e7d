import { execFile } from 'node:child_process';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import { DURABLE, GIT_ENVIRONMENT } from './environment.ts';
import { WITHHELD_FOLDER } from './objects.ts';
import { gitFolder, textFromGit } from './run.ts';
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
    const refs = await textFromGit(gitFolder(source), [
      'for-each-ref',
      '--format=create %(refname) %(objectname)',
    ]);
    await to.create(id);
    await copyObjects(source, target, 'objects');
    if (from.hasWithheld(id)) await copyObjects(source, target, WITHHELD_FOLDER);
    if (refs) await textFromGit(gitFolder(target), ['update-ref', '--stdin'], refs);
    await textFromGit(gitFolder(target), [
      'symbolic-ref',
      'HEAD',
      `refs/heads/${await from.defaultBranch(id)}`,
    ]);
    await textFromGit(gitFolder(target), ['fsck', '--connectivity-only', '--no-dangling', '--no-progress']);
  } catch (error) {
    throw (
      outageOf(error) ??
      new Failure(
        'damaged-object',
        `${name}, in ${source}, cannot be copied (${
          /\b(error|fatal): .*/.exec(messageOf(error))?.[0] ?? messageOf(error).trim()
        }). Mend it from a clone or a backup.`,
      )
    );
  }
}
