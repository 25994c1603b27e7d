/** Questions about commits and refs. */
import { pacedMap } from '../../model/pace.ts';
import { requireFewPaths } from './commit-size.ts';
import { decodeName, encodeName } from './names.ts';
import type { GitObjects } from './objects.ts';
import { bytesFromGit, runGit, textFromGit } from './run.ts';
import { clearStaleLocks } from './stale-locks.ts';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

export interface FileChange {
  path: string;
  /** `before` and `after` are blob ids. A submodule counts as no file, and so does a symbolic link unless it is asked for. */
  before: string | undefined;
  after: string | undefined;
  mode: string;
}

/** Lists the files that differ between two commit ids. Undefined stands for no files at all. Throws if one has too many. */
export async function changedFiles(
  objects: GitObjects,
  from: string | undefined,
  to: string | undefined,
  { withSymbolicLinks = false } = {},
): Promise<FileChange[]> {
  for (const commit of [to, from]) if (commit) await requireFewPaths(objects, commit);
  if (from === to) return [];
  const listed = await bytesFromGit(objects, [
    'diff-tree',
    '-r',
    '-z',
    '--no-renames',
    from ?? EMPTY_TREE,
    to ?? EMPTY_TREE,
  ]);
  const blob = (mode = '', id = ''): string | undefined =>
    mode.startsWith('100') || (withSymbolicLinks && mode === '120000') ? id : undefined;
  const records = listed.toString('latin1').matchAll(/:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/g);
  const changes = await pacedMap(records, ([, oldMode, newMode, oldId, newId, path = '']) => ({
    path: decodeName(Buffer.from(path, 'latin1')),
    before: blob(oldMode, oldId),
    after: blob(newMode, newId),
    mode: newMode as string,
  }));
  return changes.filter(({ before, after }) => before !== after);
}

/** Gives the commit id of each branch, by its name. */
export function branchHeads(objects: GitObjects): Promise<Map<string, string>> {
  return listRefs(objects, ['--format=%(refname:strip=2) %(objectname)', 'refs/heads']);
}

/** Gives the object id of each ref that can be read, by its full name as the hook of a push gives it. */
export function refTargets(objects: GitObjects): Promise<Map<string, string>> {
  return listRefs(objects, ['--format=%(refname) %(objectname)']);
}

async function listRefs(objects: GitObjects, options: string[]): Promise<Map<string, string>> {
  return new Map(
    (await textFromGit(objects, ['for-each-ref', ...options]))
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split(' ') as [string, string]),
  );
}

/** Gives a test of whether any branch has a path, as the branches are at this moment. */
export async function onAnyBranch(objects: GitObjects): Promise<(path: string) => Promise<boolean>> {
  const heads = new Set((await branchHeads(objects)).values());
  return async (path) => {
    for (const head of heads) if (await objects.entryAt(head, path.split('/'))) return true;
    return false;
  };
}

export async function mergeBase(objects: GitObjects, a: string, b: string): Promise<string | undefined> {
  return String((await runGit(objects, ['merge-base', a, b])).output).trim() || undefined;
}

/** Whether a ref has been moved to an object, though a later push may have moved it on. */
export async function hasReached(objects: GitObjects, ref: string, id: string | undefined): Promise<boolean> {
  const target = await objects.refTarget(ref);
  return (
    target === id ||
    (!!target && !!id && !(await runGit(objects, ['merge-base', '--is-ancestor', id, target])).failed)
  );
}

/** What `git fsck` has to say about missing and corrupt objects. */
export async function damageIn(objects: GitObjects): Promise<string[]> {
  const { failed, output, errors } = await runGit(objects, [
    'fsck',
    '--full',
    '--no-dangling',
    '--no-progress',
  ]);
  const lines = `${errors}\n${output}`.replaceAll(objects.folder, '.').split('\n');
  return failed ? lines.filter((line) => line && !/^(notice|warning)/.test(line)) : [];
}

export async function tagNames(objects: GitObjects): Promise<string[]> {
  return (
    await textFromGit(objects, [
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
  /** The author that the commit names. Nothing has verified this. */
  author: string;
  at: string;
  subject: string;
  body: string;
}

/** Lists the history of `head`, which is a commit id. */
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
  const log = ['log', '-z', format, `--skip=${skip}`, `--max-count=${count}`, head];
  const paths = inside ? [`:(literal)${inside}`] : [];
  // An argument cannot hold bytes that are not UTF-8, and a line of input cannot hold a line break.
  const listed = await (inside?.includes('\n')
    ? textFromGit(objects, [...log, '--', ...paths])
    : textFromGit(objects, [...log, '--stdin'], encodeName(['--', ...paths, ''].join('\n'))));
  const fields = listed.split('\0');
  return Array.from({ length: Math.floor(fields.length / 6) }, (_, at) => {
    const [id = '', parents = '', author = '', time = '', subject = '', body = ''] = fields.slice(
      at * 6,
      at * 6 + 6,
    );
    return { id, parents: parents.split(' ').filter(Boolean), author, at: time, subject, body: body.trim() };
  });
}

/** The rest of each line that begins with `start`, in the latest `count` messages that have one. The newest come first. */
export async function linesStarting(
  objects: GitObjects,
  head: string,
  start: string,
  count: number,
): Promise<string[]> {
  const log = ['log', '--format=%b', '--fixed-strings', `--grep=${start}`, `--max-count=${count}`, head];
  return (await textFromGit(objects, log))
    .split('\n')
    .flatMap((line) => (line.startsWith(start) ? line.slice(start.length) : []));
}

export async function setRef(objects: GitObjects, ref: string, id: string): Promise<void> {
  await clearStaleLocks(objects.folder, [ref]);
  await textFromGit(objects, ['update-ref', ref, id]);
}
