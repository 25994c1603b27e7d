/** The excerpts in the cache, as a worker thread keeps and finds them. */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Keep } from '../../../model/scene/excerpts.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import { excerptKey } from '../meshes/keys.ts';

export function excerptsIn(cache: DiskCache): { keep: Keep; isKept(key: string): boolean } {
  const isKept = (key: string): boolean => existsSync(cache.pathOf(excerptKey(key)));
  // The mesher checks each excerpt's hash, so there is no need to wait for the disk.
  const keep: Keep = async (key, excerpt) => {
    if (isKept(key)) return;
    const path = cache.pathOf(excerptKey(key));
    const staging = `${path}.${randomUUID()}.partial`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(staging, excerpt);
    renameSync(staging, path);
  };
  return { keep, isKept };
}
