/** Questions about commits and refs. Git is run directly, since it has to answer within a push. */
import { execFile } from 'node:child_process';
import { DURABLE } from './environment.ts';
import type { GitObjects } from './objects.ts';
import { clearStaleLocks } from './stale-locks.ts';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

export interface FileChange {
  path: string;
  /** Blob ids. A symbolic link or a submodule counts as no file. */
  before: string | undefined;
  after: string | undefined;
  mode: string;
}

function git(
  { folder, environment }: GitObjects,
  args: string[],
): Promise<{ failed: boolean; output: string; errors: string }> {
  return new Promise((resolve, reject) => {
    execFile(
      'git',
      ['-c', DURABLE, '--git-dir', folder, ...args],
      { env: environment, maxBuffer: 2 ** 29 },
      (error, output, errors) => {
        if (typeof error?.code === 'string') reject(error);
        else resolve({ failed: error !== null, output, errors });
      },
    );
  });
}

async function outputOf(objects: GitObjects, args: string[]): Promise<string> {
  const { failed, output, errors } = await git(objects, args);
  if (failed) throw new Error(`git ${args[0]} failed: ${errors}`);
  return output;
}

/** Between two commit ids. Undefined stands for no files at all. */
export async function changedFiles(
  objects: GitObjects,
  from: string | undefined,
  to: string | undefined,
): Promise<FileChange[]> {
  if (from === to) return [];
  const listed = await outputOf(objects, [
    'diff-tree',
    '-r',
    '-z',
    '--no-renames',
    from ?? EMPTY_TREE,
    to ?? EMPTY_TREE,
  ]);
  const blob = (mode = '', id = ''): string | undefined => (mode.startsWith('100') ? id : undefined);
  return [...listed.matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/g)]
    .map(([, oldMode, newMode, oldId, newId, path = '']) => ({
      path,
      before: blob(oldMode, oldId),
      after: blob(newMode, newId),
      mode: newMode as string,
    }))
    .filter(({ before, after }) => before !== after);
}

/** Commit ids by branch name. */
export async function branchHeads(objects: GitObjects): Promise<Map<string, string>> {
  const listed = await outputOf(objects, [
    'for-each-ref',
    '--format=%(refname:strip=2) %(objectname)',
    'refs/heads',
  ]);
  return new Map(
    listed
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split(' ') as [string, string]),
  );
}

export async function mergeBase(objects: GitObjects, a: string, b: string): Promise<string | undefined> {
  return (await git(objects, ['merge-base', a, b])).output.trim() || undefined;
}

/** Whether a ref has been moved to an object, though a later push may have moved it on. */
export async function hasReached(objects: GitObjects, ref: string, id: string | undefined): Promise<boolean> {
  const target = await objects.refTarget(ref);
  return (
    target === id ||
    (!!target && !!id && !(await git(objects, ['merge-base', '--is-ancestor', id, target])).failed)
  );
}

/** What `git fsck` has to say about missing and corrupt objects. */
export async function damageIn(objects: GitObjects): Promise<string[]> {
  const { failed, output, errors } = await git(objects, ['fsck', '--full', '--no-dangling', '--no-progress']);
  const lines = `${errors}\n${output}`.replaceAll(objects.folder, '.').split('\n');
  return failed ? lines.filter((line) => line && !/^(notice|warning)/.test(line)) : [];
}

export async function tagNames(objects: GitObjects): Promise<string[]> {
  return (
    await outputOf(objects, [
      'for-each-ref',
      '--format=%(refname:strip=2)',
      '--sort=-creatordate',
      'refs/tags',
    ])
  )
    .split('\n')
    .filter(Boolean);
}

export interface Commit {
  id: string;
  parents: string[];
  /** As the commit says, which nothing has checked. */
  author: string;
  at: string;
  subject: string;
  body: string;
}

/** `head` is a commit id. */
export async function commitsOf(
  objects: GitObjects,
  head: string,
  { path, skip = 0, count }: { path?: string | undefined; skip?: number; count: number },
): Promise<Commit[]> {
  const inside = path
    ?.split('/')
    .filter((name) => name && name !== '..')
    .join('/');
  const format = '--format=%H%x00%P%x00%an%x00%aI%x00%s%x00%b';
  const fields = (
    await outputOf(objects, [
      'log',
      '-z',
      format,
      `--skip=${skip}`,
      `--max-count=${count}`,
      head,
      '--',
      ...(inside ? [`:(literal)${inside}`] : []),
    ])
  ).split('\0');
  return Array.from({ length: Math.floor(fields.length / 6) }, (_, at) => {
    const [id = '', parents = '', author = '', time = '', subject = '', body = ''] = fields.slice(
      at * 6,
      at * 6 + 6,
    );
    return { id, parents: parents.split(' ').filter(Boolean), author, at: time, subject, body: body.trim() };
  });
}

export async function setRef(objects: GitObjects, ref: string, id: string): Promise<void> {
  await clearStaleLocks(objects.folder, [ref]);
  await outputOf(objects, ['update-ref', ref, id]);
}

/** Only what the branches and tags reach is copied, so no proposal and no refused push is. */
export async function copyBranches(from: GitObjects, to: GitObjects, defaultBranch: string): Promise<void> {
  await outputOf(to, [
    'fetch',
    '--quiet',
    from.folder,
    'refs/heads/*:refs/heads/*',
    'refs/tags/*:refs/tags/*',
  ]);
  await outputOf(to, ['symbolic-ref', 'HEAD', `refs/heads/${defaultBranch}`]);
}
