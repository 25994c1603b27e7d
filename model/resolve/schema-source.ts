import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { fileContent } from '../content/file.ts';
import type { SchemaFile } from '../express/library.ts';
import { Failure } from '../failure.ts';
import { outermost } from '../sources/archive-source.ts';

/** The `.exp` files that the file at an address may use, the preferred first. The same list, if it is the same array, is searched only once. */
export type SchemaSource = (holder: string) => Promise<SchemaFile[]>;

export function isSchemaName(path: string): boolean {
  return /\.exp$/i.test(path);
}

/** `paths` are folders, which are searched to any depth, or files. */
export async function schemaFilesIn(paths: string[]): Promise<SchemaFile[]> {
  const found: string[] = [];
  for (const path of paths) {
    const facts = statSync(path, { throwIfNoEntry: false });
    if (!facts)
      throw new Failure('no-file', `There is no ${path} to take schemas from. Name a folder of .exp files.`);
    found.push(
      ...(facts.isDirectory() ? within(path, await readdir(path, { recursive: true })) : [resolve(path)]),
    );
  }
  return opened(found);
}

/** Those in `paths`; then, for a local file, those of its git work tree or, if it has none, of its folder. */
export function localSchemas(paths: string[] = []): SchemaSource {
  let given: Promise<SchemaFile[]> | undefined;
  const byFolder = new Map<string, Promise<SchemaFile[]>>();
  return (holder) => {
    given ??= schemaFilesIn(paths);
    if (!holder.startsWith('file:')) return given;
    const folder = dirname(fileURLToPath(outermost(holder)));
    const files =
      byFolder.get(folder) ?? Promise.all([given, nearby(folder).then(opened)]).then((lists) => lists.flat());
    byFolder.set(folder, files);
    return files;
  };
}

async function nearby(folder: string): Promise<string[]> {
  // A work tree may be a stranger's, and its settings must not name a program to run.
  const listing = [
    '-c',
    'core.fsmonitor=false',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
    ':(top,icase)*.exp',
  ];
  const names = await promisify(execFile)('git', listing, { cwd: folder }).then(
    ({ stdout }) => stdout.split('\0'),
    () => readdir(folder).catch(() => []),
  );
  return within(folder, names);
}

function within(folder: string, names: string[]): string[] {
  return names
    .filter(isSchemaName)
    .sort()
    .map((name) => resolve(join(folder, name)));
}

async function opened(paths: string[]): Promise<SchemaFile[]> {
  const files: SchemaFile[] = [];
  for (const path of paths) {
    const facts = statSync(path, { throwIfNoEntry: false });
    if (facts?.isFile())
      files.push({
        uri: pathToFileURL(path).href,
        content: await fileContent(path, `${facts.ino} ${facts.size} ${facts.ctimeMs}`),
      });
  }
  return files;
}
