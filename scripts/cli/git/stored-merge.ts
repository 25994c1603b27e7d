/** Merges models that git holds, in a scratch folder, and stores the result as blobs. */
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, posix } from 'node:path';
import { Failure, isPassedOn, messageOf } from '../../../model/failure.ts';
import { merge } from '../../../model/operations/merge/merge.ts';
import type { MergeSettings } from '../../../model/operations/merge/merge-revisions.ts';
import { mapVersions, type Versions } from '../../../model/operations/merge/three-way.ts';
import { splitFileAt } from '../../../model/operations/split/earlier.ts';
import { schemaPopulation } from '../../../model/p21/header.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { conflictLines } from '../conflicts.ts';
import { blobsIn, git, objectId, storeBlob, writeBlob } from './client.ts';
import type { Sides } from './operation.ts';

export interface Outcome {
  /** Each path of the merged model with its blob, which is '' if the file must go. It is absent if there is no result. */
  files?: [string, string][];
  /** The conflicts, the reason for a refusal, or the warnings. */
  lines: string[];
}

const SIDES = { base: 'base', ours: 'ours', theirs: 'theirs' };

async function inScratch<Result>(work: (scratch: string) => Promise<Result>): Promise<Result> {
  const scratch = mkdtempSync(join(tmpdir(), 'anchorage-git-'));
  return work(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
}

/** Lays the three versions out, and merges them into ours. `collect` gets the paths that the merge wrote. */
function mergeIn(
  resolver: Resolver,
  settings: MergeSettings,
  layOut: (folder: string, side: keyof typeof SIDES) => string,
  collect: (paths: Versions<string>, written: string[]) => Promise<[string, string][]>,
): Promise<Outcome> {
  return inScratch(async (scratch) => {
    try {
      const paths = mapVersions(SIDES, (side) => layOut(join(scratch, side), side as keyof typeof SIDES));
      const uris = mapVersions(paths, (path) => toUrl(path).href);
      const result = await merge(resolver, uris, { ...settings, output: paths.ours });
      if (!result.merged) return { lines: conflictLines(result.conflicts) };
      const lines = result.diagnostics.map(
        ({ severity, message, code }) => `${severity}: ${message} [${code}]`,
      );
      return { files: await collect(paths, result.written), lines };
    } catch (error) {
      if (!isPassedOn(error)) throw error;
      const message = messageOf(error).replaceAll(`${toUrl(scratch).href}/`, '');
      return { lines: [`error: ${message.replaceAll(`${scratch}/`, '')}`] };
    }
  });
}

export function mergeFile(
  resolver: Resolver,
  path: string,
  blobs: Versions<string>,
  settings: MergeSettings = {},
): Promise<Outcome> {
  const layOut = (place: string, side: keyof typeof SIDES): string => {
    const file = `${place}-${basename(path)}`;
    writeBlob(blobs[side], file, path);
    return file;
  };
  return mergeIn(resolver, settings, layOut, async ({ ours }) => [[path, storeBlob(ours, path)]]);
}

export function mergeFolder(
  resolver: Resolver,
  folder: string,
  { bases, theirs }: Sides,
  settings: MergeSettings = {},
): Promise<Outcome> {
  const commits = { base: bases[0] as string, ours: 'HEAD', theirs };
  const layOut = (place: string, side: keyof typeof SIDES): string => {
    if (new Set(bases.map((base) => objectId(`${base}:${folder}`))).size !== 1)
      throw new Failure(
        'not-mergeable',
        'The model has no single base. Choose one, and use anchorage merge.',
      );
    const index = `${place}.index`;
    git(['read-tree', commits[side]], { index });
    const input = [...blobsIn(commits[side], folder).keys()].join('\0');
    git(['checkout-index', '--ignore-skip-worktree-bits', `--prefix=${place}/`, '-z', '--stdin'], {
      index,
      input,
    });
    return join(place, folder);
  };
  return mergeIn(resolver, settings, layOut, async (paths, written) => {
    const names = new Set([MASTER]);
    for (const side of [paths.base, paths.theirs, paths.ours]) {
      const master = await splitFileAt(join(side, MASTER), resolver);
      for (const { uri } of master ? schemaPopulation(master) : []) {
        const isOwn = !/^\/|:|\.\./.test(uri) && existsSync(join(side, uri));
        if (isOwn && (side === paths.ours || (await splitFileAt(join(side, uri), resolver)))) names.add(uri);
      }
    }
    const [ours, changed] = [blobsIn('HEAD', folder), new Set(written)];
    const gone = [...ours.keys()]
      .map((path) => posix.relative(folder || '.', path))
      .filter((name) => !existsSync(join(paths.ours, name)));
    return [...new Set([...names, ...gone])].map((name) => {
      const [path, file] = [posix.join(folder, name), join(paths.ours, name)];
      return [path, changed.has(file) ? storeBlob(file, path) : (existsSync(file) && ours.get(path)) || ''];
    });
  });
}

/** Whether `split` wrote this blob. */
export function isSplitFile(resolver: Resolver, path: string, blob: string): Promise<boolean> {
  return inScratch(async (scratch) => {
    const file = join(scratch, basename(path));
    writeBlob(blob, file, path);
    return (await splitFileAt(file, resolver)) !== undefined;
  });
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}
