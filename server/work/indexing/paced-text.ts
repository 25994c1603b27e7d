import { borrowChunks, type Content } from '../../../model/content/content.ts';
import { pace } from '../../../model/pace.ts';

/** The careful reader gets through this much in a few milliseconds. */
const SLICE_BYTES = 32 * 1024;

/** Thrown when a reader wants more of a text than it was allowed. */
export const TOO_LONG = Symbol('too long');

/** The same text, which the scanner is given in slices, with room for other requests between them. */
export function pacedText(text: Content, mostBytes = Number.POSITIVE_INFINITY): Content {
  return {
    ...text,
    async *lendChunks() {
      let bytes = 0;
      for await (const chunk of borrowChunks(text))
        for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
          const slice = chunk.subarray(at, at + SLICE_BYTES);
          bytes += slice.length;
          if (bytes > mostBytes) throw TOO_LONG;
          await pace();
          yield slice;
        }
    },
  };
}
