/** Runs an operation that writes split folders on extracts of them, which it lays out in a scratch folder. */
import { isUtf8 } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { memoryContent } from '../../content/content.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { readStructure } from '../../p21/read.ts';
import { writeHeaderEntity } from '../../p21/write.ts';
import { JOINED } from '../../resolve/joined-lists.ts';
import { Resolver, settingsOf } from '../../resolve/resolver.ts';
import { SHARED } from '../../resolve/shared-copies.ts';
import { folderSource } from '../../sources/folder-source.ts';
import type { Source } from '../../sources/source.ts';
import { MASTER } from '../../sources/source.ts';
import { bytesOf, type Extract } from '../../summary/extract.ts';
import { writeTogether } from '../split/write-together.ts';
import type { Conflict } from './draft.ts';
import type { Files } from './split-folder.ts';

/** What an operation would do to a split folder. Nothing has been written there. */
export interface FolderChanges {
  /** The address of the folder's master. */
  master: string;
  conflicts: Conflict[];
  /** By name, the new bytes of each file, or null for one to remove. */
  files: Map<string, Uint8Array | null>;
  diagnostics: Diagnostic[];
}

export interface Staged {
  path: string;
  /** The address of its master. */
  uri: string;
  /** As they were laid out. */
  files: Files;
  /** Makes diagnostics speak of the folder at another address, which ends in a slash. */
  moved(diagnostics: Diagnostic[], to: string): Diagnostic[];
}

/**
 * `work` is given a resolver that reads the scratch folder too. Gives undefined if a fragment has raw text that is
 * not UTF-8, since the attributes that name its encoding are not laid out.
 */
export async function withStaged<Result>(
  resolver: Resolver,
  extracts: Extract[],
  work: (resolver: Resolver, staged: Staged[]) => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const contents = await Promise.all(extracts.map((extract) => bytesOf(resolver, extract)));
  if (!contents.every((files) => [...files.values()].every((bytes) => isUtf8(bytes)))) return undefined;
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'anchorage-extract-')));
  try {
    const staged = contents.map((files, at): Staged => {
      const path = join(scratch, String(at));
      mkdirSync(path);
      for (const [name, bytes] of files) writeFileSync(join(path, name), bytes);
      const top = `${pathToFileURL(path).href}/`;
      const moved: Staged['moved'] = (diagnostics, to) =>
        diagnostics.map((each) => ({
          ...each,
          uri: each.uri.replace(top, () => to),
          message: each.message.replaceAll(top, () => to),
        }));
      return { path, uri: top + MASTER, files, moved };
    });
    const [settings, top, folder] = [settingsOf(resolver), `${pathToFileURL(scratch).href}/`, folderSource()];
    const source: Source = {
      list: async (url) => settings.source.list?.(url),
      open: (url) => (url.href.startsWith(top) ? folder : settings.source).open(url),
    };
    return await work(new Resolver({ ...settings, source }), staged);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Carries out changes in a folder on this machine, and gives their paths. */
export async function writeChanges(
  folder: string,
  { files }: FolderChanges,
): Promise<Record<'written' | 'removed', string[]>> {
  const written = [...files].flatMap(([name, bytes]) =>
    bytes ? { name, chunks: () => [Buffer.from(bytes)] } : [],
  );
  const removed = [...files].flatMap(([name, bytes]) => (bytes ? [] : join(folder, name)));
  await writeTogether(folder, written, removed);
  return { written: written.map(({ name }) => join(folder, name)), removed };
}

/**
 * Whether the masters of two extracts say the same of the real one. Which product is at the top, and which copies
 * need an entry, depends on what an extract lacks.
 */
export async function isSameMaster(a: Buffer, b: Buffer): Promise<boolean> {
  const essenceOf = async (bytes: Buffer): Promise<unknown> => {
    const { header, anchors, references, data } = await readStructure(memoryContent(bytes));
    return [
      header
        .filter(({ type }) => type.startsWith('!') && type !== SHARED && type !== JOINED)
        .map(writeHeaderEntity)
        .sort(),
      schemaPopulation({ header })
        .map(({ uri }) => uri)
        .sort(),
      new Map(anchors.flatMap((anchor) => (anchor.name === 'shape' ? [] : [[anchor.name, anchor]]))),
      references.length + data.flatMap(({ instances }) => instances).length,
    ];
  };
  return a.equals(b) || isDeepStrictEqual(await essenceOf(a), await essenceOf(b));
}
