import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../model/failure.ts';
import { gitIn } from './environment.ts';
import type { GitObjects } from './objects.ts';
import type { RefUpdate } from './pre-receive.ts';

export interface Change {
  branch: string;
  author: string;
  message: string;
  /** By path. */
  files: Map<string, Buffer>;
  /** The blob that a path must have. A path that is not here must be free. */
  replaces?: Map<string, string>;
  /** Called before the branch moves, and may throw. */
  approve?(update: RefUpdate): Promise<void>;
}

const ATTEMPTS = 5;

/** Paths that every system can check out. */
export function isPortablePath(path: string): boolean {
  return path
    .split('/')
    .every(
      (name) => /^[^\p{Cc}\p{Cf}\\:*?"<>|]{1,200}(?<![. ])$/u.test(name) && !/^(\.git|git~\d)/i.test(name),
    );
}

/** Commits files. It never replaces one unseen, and starts again if a push moves the branch meanwhile. */
export async function commitFiles(
  objects: GitObjects,
  { branch, author, message, files, replaces, approve }: Change,
): Promise<string> {
  const { folder } = objects;
  const index = join(folder, `index-${randomUUID()}`);
  const email = `${author}@users.anchorage.invalid`;
  const variables = {
    GIT_INDEX_FILE: index,
    GIT_AUTHOR_NAME: author,
    GIT_AUTHOR_EMAIL: email,
    GIT_COMMITTER_NAME: author,
    GIT_COMMITTER_EMAIL: email,
  };
  const git = (command: string[], input?: Buffer | string): Promise<string> =>
    gitIn(folder, variables, input).raw(command);
  let entries = '';
  for (const [path, bytes] of files)
    entries += `100644 ${await git(['hash-object', '-w', '--stdin'], bytes)}\t${path}\0`;
  try {
    for (let attempt = 1; ; attempt++) {
      const parent = await objects.commitOf(branch);
      for (const path of files.keys()) {
        const expected = replaces?.get(path);
        if (parent && !expected) await requireFree(objects, parent, path);
        if (expected && expected !== (parent && (await objects.entryAt(parent, path.split('/')))?.id))
          throw new Failure(
            'conflict',
            `${path} was changed by someone else meanwhile. Look at that change, and try again.`,
          );
      }
      await git(['read-tree', parent ?? '--empty']);
      await git(['update-index', '-z', '--index-info'], entries);
      const commit = await git(
        ['commit-tree', await git(['write-tree']), ...(parent ? ['-p', parent] : [])],
        `${message}\n`,
      );
      await approve?.({ ref: `refs/heads/${branch}`, before: parent, after: commit });
      try {
        await git(['update-ref', `refs/heads/${branch}`, commit, parent ?? '0'.repeat(40)]);
        return commit;
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
      }
    }
  } finally {
    await rm(index, { force: true });
  }
}

async function requireFree(objects: GitObjects, commit: string, path: string): Promise<void> {
  const names = path.split('/');
  for (let length = 1; length <= names.length; length++) {
    const entry = await objects.entryAt(commit, names.slice(0, length));
    if (entry && (entry.kind === 'file' || length === names.length)) {
      throw new Failure(
        'exists',
        `${names.slice(0, length).join('/')} exists already. Choose another path, or remove it first.`,
      );
    }
  }
}
