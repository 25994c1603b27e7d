import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import { systemCode } from '../../model/failure.ts';

export async function sendChunks(chunks: AsyncIterable<Buffer>, response: Response): Promise<void> {
  // Read before the response is touched, so that a store that is down gives an answer and not a hang-up.
  const rest = chunks[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return void response.end();
  response.write(first.value);
  await pipeline({ [Symbol.asyncIterator]: () => rest }, response)
    .catch((error: unknown) => {
      // A client that wants only a file's interface hangs up once it has that, which is no error.
      if (
        systemCode(error) !== 'ERR_STREAM_PREMATURE_CLOSE' &&
        systemCode(error) !== 'ERR_STREAM_UNABLE_TO_PIPE'
      )
        throw error;
    })
    .finally(() => rest.return?.());
}
