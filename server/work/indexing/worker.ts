import { fileContent } from '../../../model/content/file.ts';
import type { Limits } from '../../../model/limits.ts';
import { indexFile } from '../../../model/p21/read.ts';
import { storeIndex } from '../../../model/p21/stored-index.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { cutLongLists } from './long-header.ts';

export interface IndexingTask {
  root: string;
  /** The path of the file to index. */
  text: string;
  indexKey: string;
  encoding: string | undefined;
  limits: Limits;
}

export default async function indexBlob({ root, text, indexKey, ...options }: IndexingTask): Promise<void> {
  const blobs = new DiskCache(root);
  const index = await indexFile(await fileContent(text, undefined, { constant: true }), options);
  cutLongLists(index.summary.interface.header);
  // Another server may have made one meanwhile, and be reading it.
  if (!(await blobs.get(indexKey))) await blobs.put(indexKey, storeIndex(index));
}
