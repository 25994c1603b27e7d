import type { Limits } from '../limits.ts';
import type { Content } from './content.ts';
import { ExpansionBudget, gunzip } from './expansion.ts';
import { detectUtf16, fromUtf16 } from './utf16.ts';

/** The text of a stored file: decompressed if it is gzip, and in UTF-8 if it is UTF-16. */
export async function unwrap(raw: Content, limits: Limits): Promise<Content> {
  const head = await raw.read(0, 4);
  const gzipped = head[0] === 0x1f && head[1] === 0x8b;
  const plain = gzipped ? gunzip(raw, new ExpansionBudget(raw.storedSize ?? raw.size ?? 0, limits)) : raw;
  const form = detectUtf16(gzipped ? await plain.read(0, 4) : head);
  return form ? fromUtf16(plain, form) : plain;
}
