import { createGunzip } from 'node:zlib';
import type { Limits } from '../limits.ts';
import type { Content } from './content.ts';
import { decompress, type Expander, ExpansionBudget, expanded } from './expansion.ts';
import { expandLzw } from './lzw.ts';
import { detectUtf16, fromUtf16 } from './utf16.ts';

/** By the first two bytes of a compressed file. */
const EXPANDERS: Record<string, Expander> = {
  '1f8b': (content) => decompress(content.chunks(), createGunzip({ chunkSize: 128 * 1024 })),
  '1f9d': expandLzw,
};

/** The text of a stored file: expanded if gzip or compress wrote it, and in UTF-8 if it is UTF-16. */
export async function unwrap(raw: Content, limits: Limits): Promise<Content> {
  const head = await raw.read(0, 4);
  const expand = EXPANDERS[head.toString('hex', 0, 2)];
  const plain = expand
    ? expanded(raw, expand, new ExpansionBudget(raw.storedSize ?? raw.size ?? 0, limits))
    : raw;
  const form = detectUtf16(expand ? await plain.read(0, 4) : head);
  return form ? fromUtf16(plain, form) : plain;
}
