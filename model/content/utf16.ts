import { type Content, derivedKey } from './content.ts';
import { streamedContent } from './spool.ts';

type Utf16 = 'utf-16le' | 'utf-16be';

/** Recognises UTF-16 by its byte order mark, or by the zero bytes in the ASCII that starts every Part 21 file. */
export function detectUtf16([a, b, c, d]: Buffer): Utf16 | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/** The same text in UTF-8, always after a byte order mark, so that the reader remarks on the encoding. */
export function fromUtf16(content: Content, form: Utf16): Content {
  async function* produce(): AsyncIterable<Buffer> {
    const decoder = new TextDecoder(form);
    yield Buffer.from('\ufeff');
    for await (const chunk of content.chunks()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    yield Buffer.from(decoder.decode());
  }
  return streamedContent(produce, { key: derivedKey(content, 'utf-8') });
}
