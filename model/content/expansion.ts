import { pipeline, Readable, type Transform } from 'node:stream';
import { Failure, isPassedOn, messageOf } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { type Content, derivedKey } from './content.ts';
import { streamedContent } from './spool.ts';

/** What one stored file may expand to, shared by all that is nested in it. */
export class ExpansionBudget {
  readonly #allowed: number;
  readonly #limitName: keyof Limits;
  #spent = 0;

  constructor(storedBytes: number, limits: Limits) {
    const byRatio = Math.max(limits.expansionFloorBytes, storedBytes * limits.expansionRatio);
    this.#allowed = Math.min(byRatio, limits.fileBytes);
    this.#limitName = byRatio < limits.fileBytes ? 'expansionRatio' : 'fileBytes';
  }

  spend(bytes: number): void {
    if (this.#spent + bytes > this.#allowed) {
      throw new Failure(
        'limit',
        `The compressed file expands to more than ${this.#allowed} bytes. ${raiseLimit(this.#limitName)}`,
      );
    }
    this.#spent += bytes;
  }
}

export async function* decompress(chunks: AsyncIterable<Buffer>, inflater: Transform): AsyncIterable<Buffer> {
  try {
    // Errors reach the consumer through the last stream.
    yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), inflater, () => {});
  } catch (error) {
    if (isPassedOn(error)) throw error;
    throw damagedData(messageOf(error));
  }
}

export function damagedData(cause: string): Failure {
  return new Failure(
    'damaged-archive',
    `The compressed data is damaged or cut off (${cause}). Copy or download the file again.`,
  );
}

export type Expander = (content: Content) => AsyncIterable<Buffer>;

export function expanded(content: Content, expand: Expander, budget: ExpansionBudget): Content {
  let charged = 0;
  async function* produce(): AsyncIterable<Buffer> {
    let produced = 0;
    for await (const chunk of expand(content)) {
      produced += chunk.length;
      // Only bytes beyond those already counted are charged, so a second pass over the content is free.
      if (produced > charged) {
        budget.spend(produced - charged);
        charged = produced;
      }
      yield chunk;
    }
  }
  return streamedContent(produce, { key: derivedKey(content, 'expanded') });
}
