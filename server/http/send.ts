import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import { systemCode } from '../../model/failure.ts';

export async function sendChunks(chunks: AsyncIterable<Buffer>, response: Response): Promise<void> {
  await pipeline(chunks, response).catch((error: unknown) => {
    // A client that has the interface may well hang up.
    if (systemCode(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}
