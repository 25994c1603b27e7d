/** The user's own git client, run in the current folder. */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { Failure } from '../../../model/failure.ts';

interface GitOptions {
  input?: string;
  /** An index file to use in place of the clone's. */
  index?: string;
  /** A file descriptor that takes the output. */
  output?: number;
}

export function git(args: string[], { input = '', index, output }: GitOptions = {}): string {
  const { status, stdout, stderr, error } = spawnSync('git', ['--literal-pathspecs', ...args], {
    input,
    encoding: 'utf8',
    maxBuffer: Number.POSITIVE_INFINITY,
    stdio: ['pipe', output ?? 'pipe', 'pipe'],
    env: { ...process.env, ...(index && { GIT_INDEX_FILE: index }) },
  });
  // A query that finds nothing exits with 1 and gives no reason.
  if (status === 0 || (status === 1 && !stderr)) return (stdout ?? '').replace(/\n$/, '');
  throw new Failure('git-refused', `git ${args[0]} failed: ${stderr?.trim() || error?.message}`);
}

/** The entries of a list that git ends with line breaks, or with NUL if it is given `-z`. */
export function gitList(args: string[]): string[] {
  return git(args)
    .split(args.includes('-z') ? '\0' : '\n')
    .filter(Boolean);
}

/** The id of the object with this name, or '' if there is none. */
export function objectId(name: string): string {
  return git(['rev-parse', '--quiet', '--verify', name]);
}

/** Where git keeps one of its own files, which in a linked work tree depends on the file. */
export function gitPath(name: string): string {
  return resolve(git(['rev-parse', '--git-path', name]));
}

/** Stores a file as git would if it were at `path`, and so through LFS if that tracks it. Without `path`, as it is. */
export function storeBlob(file: string, path?: string): string {
  return git(['hash-object', '-w', path === undefined ? '--no-filters' : `--path=${path}`, '--', file]);
}

/** The reverse of `storeBlob`. */
export function writeBlob(id: string, file: string, path?: string): void {
  const output = openSync(file, 'w');
  try {
    git(['cat-file', ...(path === undefined ? ['blob'] : ['--filters', `--path=${path}`]), id], { output });
  } finally {
    closeSync(output);
  }
}

/** By path, the blobs that a commit has in a folder. The top folder is ''. */
export function blobsIn(commit: string, folder: string): Map<string, string> {
  const entries = gitList(['ls-tree', '-r', '-z', commit, '--', folder || '.']);
  return new Map(entries.map(parseEntry).map(({ path, fields }) => [path, fields[2] as string]));
}

/** By path, the index's blobs of each stage: 0 if the file is merged, else 1 to 3 for base, ours and theirs. */
export function indexStages(): Map<string, string[]> {
  const stages = new Map<string, string[]>();
  for (const { path, fields } of gitList(['ls-files', '--stage', '-z']).map(parseEntry))
    stages.set(path, Object.assign(stages.get(path) ?? [], { [Number(fields[2])]: fields[1] }));
  return stages;
}

export function parseEntry(entry: string): { path: string; fields: string[] } {
  const tab = entry.indexOf('\t');
  return { path: entry.slice(tab + 1), fields: entry.slice(0, tab).split(' ') };
}
