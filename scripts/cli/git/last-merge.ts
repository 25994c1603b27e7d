/** Git calls the driver for each file of a folder, and then the hook. They share one merge of that folder. */
import { readFileSync, statSync } from 'node:fs';
import { writeWhole } from '../../../model/content/file.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { gitPath, objectId } from './client.ts';
import type { Sides } from './operation.ts';
import { mergeFolder, type Outcome } from './stored-merge.ts';

/** Nothing refers to the blobs of a result, so it must be forgotten long before git prunes them. */
const LIFETIME_MS = 10 * 60_000;

/** It is the same for any commits that have the same three versions of the folder. */
export function mergeKey(folder: string, { bases, theirs }: Sides): string {
  return [folder, ...['HEAD', theirs, ...bases].map((commit) => objectId(`${commit}:${folder}`))].join(' ');
}

/** `isFresh` is false if an earlier call did the merge, and so has reported it. */
export async function mergeFolderOnce(
  resolver: Resolver,
  folder: string,
  sides: Sides,
): Promise<Outcome & { isFresh: boolean }> {
  const [path, key] = [gitPath('anchorage-merge.json'), mergeKey(folder, sides)];
  if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < LIFETIME_MS) {
    const last: Outcome & { key: string } = JSON.parse(readFileSync(path, 'utf8'));
    if (last.key === key) return { ...last, isFresh: false };
  }
  const outcome = await mergeFolder(resolver, folder, sides);
  await writeWhole(path, [Buffer.from(JSON.stringify({ ...outcome, key }))]);
  return { ...outcome, isFresh: true };
}
