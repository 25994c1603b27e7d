import { renameSync, rmSync, statSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fileContent } from '../../content/file.ts';
import { behindLinks, openReplacement, stagingPath, withStaging } from '../../content/staging.ts';
import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileError } from '../../p21/diagnostics.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { type FileInterface, readInterface } from '../../p21/read.ts';
import { type ScriptEntry, scriptEntries } from '../../p21/script-header.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { semaphore } from '../../semaphore.ts';
import { MASTERS } from '../../sources/source.ts';
import { compare } from './compare.ts';
import { type SplitFile, splitFragments } from './fragments.ts';
import { hasSplitMark } from './mark.ts';

export interface SplitResult {
  /** Paths, like those that follow. */
  root: string;
  files: string[];
  /** Those of `files` that are new or differ from before. */
  written: string[];
  /** Fragments of an earlier split that the model no longer has. */
  removed: string[];
  /** Warnings, and what was left out under `partial`. */
  diagnostics: Diagnostic[];
}

const FILES_AT_ONCE = 8;

/** Splits a model into a folder. A fragment that is there already and means the same is left untouched. */
export async function split(
  resolver: Resolver,
  uri: string,
  { output, partial }: { output: string; partial?: boolean | undefined },
): Promise<SplitResult> {
  const limited = semaphore(FILES_AT_ONCE);
  const place = statSync(output, { throwIfNoEntry: false });
  if (place?.isFile()) throw new Failure('not-a-folder', `${output} is a file. Name a folder.`);
  const present = new Set(place ? await readdir(output) : []);
  const scripts = new Map<string, ScriptEntry[]>();
  const earlier = async (name: string): Promise<FileInterface | undefined> => {
    const file = present.has(name)
      ? await readInterface(await fileContent(join(output, name)), resolver)
      : undefined;
    if (!file || !hasSplitMark(file.header)) return undefined;
    scripts.set(name, scriptEntries(file.header));
    return file;
  };
  const master = await earlier(MASTERS[0] as string);
  const listed = master ? schemaPopulation(master) : [];
  const wasFragment = await Promise.all(
    listed.map(({ uri }) => limited(async () => (await earlier(uri)) !== undefined)),
  );
  const fragments = new Set(listed.filter((_, at) => wasFragment[at]).map(({ uri }) => uri));
  // A name beside the master with no file was a fragment that someone deleted.
  const population = listed.filter(
    ({ uri }) => !fragments.has(uri) && (present.has(uri) || uri.includes('/')),
  );
  const pins = new Map(listed.map((entry) => [entry.uri, entry]));
  const { files, diagnostics } = await splitFragments(resolver, uri, {
    partial,
    additions: { anchors: master?.anchors ?? [], population, scripts, pins },
  });

  // Capitals are ignored, as Windows and macOS ignore them.
  const spellings = new Map([...present].map((name) => [name.toLowerCase(), name]));
  for (const { name } of files) {
    const rival = spellings.get(name.toLowerCase());
    if (rival && !fragments.has(rival) && !(await earlier(rival)))
      throw new Failure(
        'not-a-fragment',
        `${join(output, rival)} is in the way, and split did not write it. Move it, or split into another folder.`,
      );
  }
  const differs = async (file: SplitFile): Promise<boolean> => {
    const path = join(output, file.name);
    const state = present.has(file.name) ? await compare(file, path) : 'differs';
    if (state !== 'same') pins.delete(file.name);
    if (state === 'voids-signatures') {
      const message = 'It has changed, so its signatures are gone. Sign it again.';
      diagnostics.push({
        ...wholeFileError(pathToFileURL(path).href, 'signature-dropped', message),
        severity: 'warning',
      });
    }
    return state !== 'same';
  };
  // The master file comes last, since it keeps its pins only on fragments that stay as they are.
  const verdicts = await Promise.all(files.slice(0, -1).map((file) => limited(() => differs(file))));
  verdicts.push(await differs(files.at(-1) as SplitFile));
  const changed = files.filter((_, at) => verdicts[at]);
  for (const { name } of files) fragments.delete(name);
  const pathOf = ({ name }: { name: string }): string => join(output, name);
  const removed = [...fragments].map((name) => pathOf({ name }));
  await writeTogether(output, changed, removed);
  return {
    root: pathOf(files.at(-1) as SplitFile),
    files: files.map(pathOf),
    written: changed.map(pathOf),
    removed,
    diagnostics,
  };
}

/** Nothing takes its place until all are written, and the last goes last. */
async function writeTogether(folder: string, files: SplitFile[], removed: string[]): Promise<void> {
  await mkdir(folder, { recursive: true });
  const writes = files.map((file) => {
    const path = behindLinks(join(folder, file.name));
    return { file, path, staging: stagingPath(path) };
  });
  await withStaging(
    writes.map(({ staging }) => staging),
    async () => {
      const limited = semaphore(FILES_AT_ONCE);
      const outcomes = await Promise.allSettled(
        writes.map(({ file, path, staging }) =>
          limited(async () => {
            const handle = await openReplacement(staging, path);
            await writeFile(handle, file.chunks(true)).finally(() => handle.close());
          }),
        ),
      );
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
      // Without a pause, so that an interruption cannot leave a mix of two splits.
      for (const { staging, path } of writes) renameSync(staging, path);
      for (const path of removed) rmSync(path);
    },
  );
}
