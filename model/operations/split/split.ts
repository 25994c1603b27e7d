import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileError } from '../../p21/diagnostics.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { scriptEntries } from '../../p21/script-header.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { SamenessOptions } from '../../resolve/revision.ts';
import { semaphore } from '../../semaphore.ts';
import { MASTER } from '../../sources/source.ts';
import { compare } from './compare.ts';
import { namesInFolder, readEarlierSplit, splitFileAt } from './earlier.ts';
import { type FragmentOptions, type SplitFile, splitFragments } from './fragments.ts';
import { FILES_AT_ONCE, writeTogether } from './write-together.ts';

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

export interface SplitOptions extends SamenessOptions {
  /** The path of a folder, which may hold an earlier split. */
  output: string;
  partial?: boolean | undefined;
  /** Replaces the folder's model even with what looks like one piece of it. */
  replace?: boolean | undefined;
}

/** Splits a model into a folder. A fragment that is there already and means the same is left untouched. */
export async function split(
  resolver: Resolver,
  uri: string,
  { output, partial, tolerance, exact, replace, byName }: SplitOptions & Pick<FragmentOptions, 'byName'>,
): Promise<SplitResult> {
  const limited = semaphore(FILES_AT_ONCE);
  const present = await namesInFolder(output);
  const earlier = await readEarlierSplit(resolver, output, present);
  const fragments = new Set(earlier?.fragments.keys());
  const pins = new Map(
    schemaPopulation(earlier?.master ?? { header: [] }).map((entry) => [entry.uri, entry]),
  );
  const scripts = new Map(
    earlier &&
      [...earlier.fragments, [MASTER, earlier.master] as const].map(([name, { header }]) => [
        name,
        scriptEntries(header),
      ]),
  );
  const additions = {
    anchors: earlier?.master.anchors ?? [],
    population: earlier?.population ?? [],
    scripts,
    pins,
  };
  const { files, diagnostics } = await splitFragments(resolver, uri, {
    partial,
    tolerance,
    exact,
    replace,
    byName,
    additions,
    earlier,
  });
  const warn = (name: string, code: string, message: string): void => {
    diagnostics.push({
      ...wholeFileError(pathToFileURL(join(output, name)).href, code, message),
      severity: 'warning',
    });
  };
  for (const name of earlier?.lost ?? [])
    warn(
      name,
      'lost-fragment',
      'It was missing or damaged, so what it held was named anew. Check the links into it.',
    );

  // Capitals are ignored, as Windows and macOS ignore them.
  const spellings = new Map([...present].map((name) => [name.toLowerCase(), name]));
  for (const { name } of files) {
    const rival = spellings.get(name.toLowerCase());
    if (rival && !fragments.has(rival) && !(await splitFileAt(join(output, rival), resolver)))
      throw new Failure(
        'not-a-fragment',
        `${join(output, rival)} is in the way, and split did not write it. Move it, or split into another folder.`,
      );
  }
  const differs = async (file: SplitFile): Promise<boolean> => {
    const state = present.has(file.name)
      ? await compare(file, join(output, file.name), !exact && file.name !== MASTER)
      : 'differs';
    if (state !== 'same') pins.delete(file.name);
    if (state === 'voids-signatures')
      warn(file.name, 'signature-dropped', 'It has changed, so its signatures are gone. Sign it again.');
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
