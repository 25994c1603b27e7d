/** Questions about commits and refs. Git is run directly, since it has to answer within a push. */
import { execFile } from 'node:child_process';
import type { GitObjects } from './objects.ts';

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';

export interface FileChange {
  path: string;
  /** Blob ids. A symbolic link or a submodule counts as no file. */
  before: string | undefined;
  after: string | undefined;
}

function git(
  { folder, environment }: GitObjects,
  args: string[],
): Promise<{ failed: boolean; output: string; errors: string }> {
  return new Promise((resolve, reject) => {
    execFile(
      'git',
      ['--git-dir', folder, ...args],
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

/** What `git fsck` has to say about missing and corrupt objects. */
export async function damageIn(objects: GitObjects): Promise<string[]> {
  const { failed, output, errors } = await git(objects, ['fsck', '--full', '--no-dangling', '--no-progress']);
  const lines = `${errors}\n${output}`.replaceAll(objects.folder, '.').split('\n');
  return failed ? lines.filter((line) => line && !/^(notice|warning)/.test(line)) : [];
}
