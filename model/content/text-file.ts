import { readFileSync } from 'node:fs';
import { detectUtf16 } from './utf16.ts';

/** A small file that a person wrote. Editors and shells on Windows add a byte order mark, or save as UTF-16. */
export function readTextFile(path: string): string {
  const bytes = readFileSync(path);
  return new TextDecoder(detectUtf16(bytes) ?? 'utf-8').decode(bytes);
}
