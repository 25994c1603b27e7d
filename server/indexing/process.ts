/** Indexes one file, named by the JSON of an `IndexingTask`, and ends. */
import indexBlob from './worker.ts';

await indexBlob(JSON.parse(process.argv[2] as string));
