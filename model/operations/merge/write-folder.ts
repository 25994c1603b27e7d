/** Splits a merged model over the chosen files in a scratch folder, and then moves what differs into the output. */
import { createHash } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Failure } from '../../failure.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../../p21/header.ts';
import type { Interface } from '../../p21/value.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { MASTER } from '../../sources/source.ts';
import { plainHeader } from '../flatten.ts';
import { namesInFolder, splitFileAt } from '../split/earlier.ts';
import { writeTogether } from '../split/write-together.ts';
import type { Merged } from './merge-revisions.ts';
import { splitMerged, warningsOf } from './output.ts';
import { bytesAt, editedMaster, type Files, filesOf } from './split-folder.ts';

export interface WrittenFolder {
  /** Paths of the files that are new or changed in the output, and of those that were removed from it. */
  written: string[];
  removed: string[];
  diagnostics: Diagnostic[];
}

const asFiles = (files: Iterable<[string, Buffer]>): Parameters<typeof writeTogether>[1] =>
  [...files].map(([name, bytes]) => ({ name, chunks: () => [bytes] }));

export async function writeFolder(
  resolver: Resolver,
  merged: Merged,
  chosen: Files,
  output: string,
  isInput: boolean,
  tolerance: number | undefined,
): Promise<WrittenFolder> {
  const staging = await mkdtemp(join(tmpdir(), 'anchorage-merge-'));
  try {
    await writeTogether(staging, asFiles(chosen), []);
    const masterOf = async (folder: string): Promise<Interface> =>
      (await splitFileAt(join(folder, MASTER), resolver)) as Interface;
    const staged = await masterOf(staging);
    const pinned = new Set(schemaPopulation(staged).flatMap(({ uri, digest }) => (digest ? uri : [])));
    const { diagnostics } = await splitMerged(
      resolver,
      merged,
      staging,
      plainHeader({ root: { interface: staged }, schemas: merged.schemas }),
      tolerance,
    );
    const master = await masterOf(staging);
    const files = await filesOf(staging, master);
    const repinned = (entry: PopulationEntry): PopulationEntry => {
      const bytes = pinned.has(entry.uri) && !entry.digest && files.get(entry.uri);
      return bytes ? { ...entry, digest: createHash('sha256').update(bytes).digest('base64') } : entry;
    };
    files.set(
      MASTER,
      await editedMaster(resolver, staging, {
        header: withPopulation(master.header, schemaPopulation(master).map(repinned)),
      }),
    );

    const [from, to] = [staging, resolve(output)].map((folder) => pathToFileURL(folder).href) as [
      string,
      string,
    ];
    const moved = diagnostics.map((each) => ({ ...each, uri: each.uri.replace(from, to) }));
    return {
      ...(await replaceFiles(resolver, output, files, isInput)),
      diagnostics: [...warningsOf(merged, to), ...moved],
    };
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** Where the output is none of the inputs, only files that split wrote may be replaced. */
export async function replaceFiles(
  resolver: Resolver,
  output: string,
  files: Files,
  isInput: boolean,
): Promise<Omit<WrittenFolder, 'diagnostics'>> {
  const isFragment = async (name: string): Promise<boolean> =>
    (await splitFileAt(join(output, name), resolver)) !== undefined;
  const master = (await namesInFolder(output)).has(MASTER)
    ? await splitFileAt(join(output, MASTER), resolver)
    : undefined;
  const earlier = await filesOf(output, master ?? { header: [] });
  const [changed, removed] = [new Map() as Files, [] as string[]];
  for (const [name, bytes] of files) {
    const present = await bytesAt(join(output, name));
    if (present?.equals(bytes)) continue;
    if (present && !(isInput && earlier.has(name)) && !(await isFragment(name)))
      throw new Failure(
        'not-a-fragment',
        `${join(output, name)} is in the way, and split did not write it. Move it, or merge into another folder.`,
      );
    changed.set(name, bytes);
  }
  for (const name of earlier.keys())
    if (!files.has(name) && (await isFragment(name))) removed.push(join(output, name));
  await writeTogether(output, asFiles(changed), removed);
  return { written: [...changed.keys()].map((name) => join(output, name)), removed };
}
