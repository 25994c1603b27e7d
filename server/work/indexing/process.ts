/** Indexes one file, named by the JSON of an `IndexingTask`, and ends. */
import { constants, getPriority, setPriority } from 'node:os';
import indexBlob from './worker.ts';

// The process runs at a low priority, so that it does not slow down requests.
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
await indexBlob(JSON.parse(process.argv[2] as string));
