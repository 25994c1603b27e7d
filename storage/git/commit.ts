import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Content, memoryContent } from '../../model/content/content.ts';
import { fileContent } from '../../model/content/file.ts';
import { Failure, messageOf } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import { encodeName } from './names.ts';
import type { GitObjects } from './objects.ts';
import type { RefUpdate } from './pre-receive.ts';
import { admitObjects } from './quarantine.ts';
import { gitFolder, textFromGit } from './run.ts';
import { clearStaleLocks } from './stale-locks.ts';

/** Bytes, a file on the server's disk, a blob that git has, or null to remove the path. */
export type NewContent = Buffer | { onDisk: string } | { blob: string; mode: string } | null;

export async function contentOf(content: Buffer | { onDisk: string }): Promise<Content> {
  return 'onDisk' in content ? fileContent(content.onDisk) : memoryContent(content);
}

export interface Draft {
  author: string;
  message: string;
  /** The new content of each path. */
  files: Map<string, NewContent>;
  /** The blob that a path must have. A path that is not here must be free. */
  replaces?: Map<string, string>;
  /** The id of a second parent, for a merge commit. */
  merges?: string;
}

export interface Change extends Draft {
  branch: string;
  /** This is called before the branch moves, with objects that include the new commit. It may throw. */
  approve?(update: RefUpdate, objects: GitObjects): Promise<void>;
}

/** A repository's objects, with a folder in which new ones wait until they are admitted or thrown away. */
export type Quarantine = GitObjects & { extraObjects: string };

/** How often a commit is tried. An attempt fails only when another writer has moved the branch first. */
const ATTEMPTS = 100;
const NO_OBJECT = '0'.repeat(40);

/** Whether every operating system can check out this path. */
export function isPortablePath(path: string): boolean {
  return path
    .split('/')
    .every(
      (name) =>
        /^[^\p{Cc}\p{Cf}\\:*?"<>|]{1,200}(?<![. ])$/u.test(name) &&
        !/^(\.git(?!attributes$|ignore$)|git~\d)/i.test(name),
    );
}

/** Commits files. It never replaces one unseen, and starts again if a push moves the branch meanwhile. */
export async function commitFiles(objects: Quarantine, change: Change): Promise<string> {
  const ref = `refs/heads/${change.branch}`;
  for (let attempt = 1; ; attempt++) {
    const parent = await objects.refTarget(ref);
    const commit = await writeCommit(objects, parent, change);
    await change.approve?.({ ref, before: parent, after: commit }, objects);
    await admitObjects(objects.extraObjects, objects.folder);
    await clearStaleLocks(objects.folder, [ref]);
    try {
      await textFromGit(gitFolder(objects.folder), ['update-ref', ref, commit, parent ?? NO_OBJECT]);
      return commit;
    } catch (error) {
      if (!/cannot lock ref/.test(messageOf(error)) || outageOf(error)) throw error;
      if (attempt === ATTEMPTS)
        throw new Failure('conflict', `Others keep changing ${change.branch}. Try again.`);
    }
  }
}

/** Makes a commit in the quarantine. */
export async function writeCommit(
  objects: Quarantine,
  parent: string | undefined,
  { author, message, files, replaces, merges }: Draft,
): Promise<string> {
  for (const path of files.keys()) {
    const expected = replaces?.get(path);
    if (parent && !expected) await requireFree(objects, parent, path, files);
    if (expected && expected !== (parent && (await objects.entryAt(parent, path.split('/')))?.id))
      throw new Failure(
        'conflict',
        `${path} was changed by someone else meanwhile. Look at that change, and try again.`,
      );
  }
  const index = join(objects.folder, `index-${randomUUID()}`);
  const email = `${author}@users.anchorage.invalid`;
  const variables = {
    GIT_INDEX_FILE: index,
    GIT_OBJECT_DIRECTORY: objects.extraObjects,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(join(objects.folder, 'objects')),
    GIT_AUTHOR_NAME: author,
    GIT_AUTHOR_EMAIL: email,
    GIT_COMMITTER_NAME: author,
    GIT_COMMITTER_EMAIL: email,
  };
  const git = async (command: string[], input?: Buffer | string): Promise<string> =>
    (await textFromGit(gitFolder(objects.folder, variables), command, input)).trim();
  try {
    await git(['read-tree', parent ?? '--empty']);
    if (files.size > 0) await git(['update-index', '-z', '--index-info'], await indexEntries(files, git));
    const parents = [parent, merges].flatMap((id) => (id ? ['-p', id] : []));
    return await git(
      ['commit-tree', await git(['write-tree']), ...parents],
      `${message.replaceAll('\0', '')}\n`,
    );
  } finally {
    await rm(index, { force: true });
  }
}

async function indexEntries(
  files: Draft['files'],
  git: (command: string[], input?: Buffer | string) => Promise<string>,
): Promise<Buffer> {
  const onDisk = [...files.values()].flatMap((content) =>
    content && 'onDisk' in content ? [`${content.onDisk}\n`] : [],
  );
  const ids =
    onDisk.length > 0
      ? (await git(['hash-object', '-w', '--no-filters', '--stdin-paths'], onDisk.join('')))
          .split('\n')
          .reverse()
      : [];
  const [removals, additions] = [[] as string[], [] as string[]];
  for (const [path, content] of files) {
    if (content === null) removals.push(`0 ${NO_OBJECT}\t${path}\0`);
    else if ('blob' in content) additions.push(`${content.mode} ${content.blob}\t${path}\0`);
    else
      additions.push(
        `100644 ${'onDisk' in content ? ids.pop() : await git(['hash-object', '-w', '--stdin'], content)}\t${path}\0`,
      );
  }
  return encodeName([...removals, ...additions].join(''));
}

async function requireFree(
  objects: GitObjects,
  commit: string,
  path: string,
  files: Draft['files'],
): Promise<void> {
  const names = path.split('/');
  for (let length = 1; length <= names.length; length++) {
    const [entry, taken] = [
      await objects.entryAt(commit, names.slice(0, length)),
      names.slice(0, length).join('/'),
    ];
    if (
      entry &&
      (entry.kind === 'file' || length === names.length) &&
      (taken === path || files.get(taken) !== null)
    )
      throw new Failure('exists', `${taken} exists already. Choose another path, or remove it first.`);
  }
}
