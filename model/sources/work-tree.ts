/** The git attributes of files on the local disk. */
import { existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { type AttributeFile, type AttributeValue, gitAttributes, parseAttributes } from './git-attributes.ts';

/** Reads the git attributes of a file. A file that is in no work tree has none. */
export async function workTreeAttributes(path: string): Promise<Map<string, AttributeValue>> {
  let top = dirname(path);
  for (; !existsSync(join(top, '.git')); top = dirname(top)) if (top === dirname(top)) return new Map();
  const names = relative(top, path).split(sep);
  const info = join(gitFolderOf(top), 'info', 'attributes');
  return gitAttributes(
    names,
    async (depth) => {
      const file = join(top, ...names.slice(0, depth), '.gitattributes');
      // Git does not follow a symbolic link here.
      return lstatSync(file, { throwIfNoEntry: false })?.isFile() ? read(file) : undefined;
    },
    existsSync(info) ? await read(info) : undefined,
  );
}

/** Like git, this goes on without a file that cannot be read. */
function read(path: string): Promise<AttributeFile | undefined> {
  return readFile(path).then(parseAttributes, () => undefined);
}

/** In a submodule or a linked work tree, `.git` is a file that names the folder. */
function gitFolderOf(top: string): string {
  const dotGit = join(top, '.git');
  if (!statSync(dotGit).isFile()) return dotGit;
  const own = resolve(top, /^gitdir: (.*)/.exec(readFileSync(dotGit, 'utf8'))?.[1] ?? '.git');
  const shared = join(own, 'commondir');
  return existsSync(shared) ? resolve(own, readFileSync(shared, 'utf8').trim()) : own;
}
