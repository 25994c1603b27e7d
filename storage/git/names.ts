/**
 * To git a file's name is any bytes, and to the rest of the server it is text. A byte that is not part of
 * a UTF-8 character is written as U+FFFD and two hexadecimal digits, so two names never become one.
 */
import { isUtf8 } from 'node:buffer';

const MARK = '\ufffd';
const ESCAPE = /\ufffd([89A-F][0-9A-F])/;
const MARK_BEFORE_DIGITS = /\ufffd(?=[89A-F][0-9A-F])/g;

function escaped(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => MARK + byte.toString(16).toUpperCase()).join('');
}

/** Text that would be taken for an escape is escaped itself. */
function literal(bytes: Buffer): string {
  return bytes.toString().replace(MARK_BEFORE_DIGITS, () => escaped(Buffer.from(MARK)));
}

export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return literal(bytes);
  let [name, start] = ['', 0];
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    if (!length) {
      name += literal(bytes.subarray(start, at)) + escaped(bytes.subarray(at, at + 1));
      start = at + 1;
    }
    at += length ?? 1;
  }
  return name + literal(bytes.subarray(start));
}

export function encodeName(name: string): Buffer {
  return Buffer.concat(name.split(ESCAPE).map((part, at) => Buffer.from(part, at % 2 ? 'hex' : 'utf8')));
}

/** Finds a name as a plain UTF-8 decoder shows it, with a bare U+FFFD for each fault, if only one fits. */
export function onlyLookalike(shown: string, names: Iterable<string>): string | undefined {
  if (!shown.includes(MARK)) return undefined;
  const [only, rival] = [...names].filter((name) => String(encodeName(name)) === shown);
  return rival === undefined ? only : undefined;
}
