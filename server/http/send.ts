import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';

export async function sendChunks(chunks: AsyncIterable<Buffer>, response: Response): Promise<void> {
  // Read before the response is touched, so that a store that is down gives an answer and not a hang-up.
  const rest = chunks[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return void response.end();
  response.write(first.value);
  await pipeline({ [Symbol.asyncIterator]: () => rest }, response).finally(() => rest.return?.());
}
