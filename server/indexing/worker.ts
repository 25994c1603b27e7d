import type { Limits } from '../../model/limits.ts';
import { indexFile } from '../../model/p21/read.ts';
import { storeIndex } from '../../model/p21/stored-index.ts';
import { FolderBlobs } from '../../storage/blobs/folder.ts';

export interface IndexingTask {
  root: string;
  textKey: string;
  indexKey: string;
  encoding: string | undefined;
  limits: Limits;
}

export default async function indexBlob({
  root,
  textKey,
  indexKey,
  ...options
}: IndexingTask): Promise<void> {
  const blobs = new FolderBlobs(root);
  const text = await blobs.get(textKey);
  if (!text) throw new Error(`${textKey} left the cache before it was indexed`);
  await blobs.put(indexKey, storeIndex(await indexFile(text, options)));
}
