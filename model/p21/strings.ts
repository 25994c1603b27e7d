import { isAscii, isUtf8 } from 'node:buffer';
import { Failure } from '../failure.ts';

/** The longest string that the standard allows, quotes included. */
export const MAX_STRING_BYTES = 32_769;

/** How raw bytes above 127 are read. */
export interface TextOptions {
  /** A WHATWG encoding label, for text that is not UTF-8. */
  encoding?: string | undefined;
  /** The file is known not to be UTF-8, so a string that happens to be valid UTF-8 is not read so. */
  legacy?: boolean | undefined;
}

export type Reading = 'ascii' | 'utf-8' | 'given' | 'guessed' | 'invalid';

/** Names that git and iconv accept and the WHATWG list does not. */
const ALIASES: Record<string, string> = {
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  'latin-1': 'latin1',
};

/** The canonical name of an encoding in which Part 21's own punctuation is ASCII. */
export function canonicalEncoding(label: string): string {
  const name = label.toLowerCase();
  try {
    const { encoding } = new TextDecoder(Object.hasOwn(ALIASES, name) ? ALIASES[name] : name);
    // UTF-16 is recognised from the bytes and has become UTF-8 before any string is decoded.
    return encoding.startsWith('utf-16') ? 'utf-8' : encoding;
  } catch {
    throw new Failure(
      'unknown-encoding',
      `"${label}" is not a known encoding. Use a label such as shift_jis, gbk, windows-1251 or latin1.`,
    );
  }
}

function decodeWith(encoding: string, bytes: Uint8Array, fatal = false): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Without `stream`, some versions of Node read Windows-1252 as ISO 8859-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function decodeBytes(bytes: Buffer, options: TextOptions): { text: string; reading: Reading } {
  if (isAscii(bytes)) return { text: bytes.toString('latin1'), reading: 'ascii' };
  const utf8 = isUtf8(bytes);
  if (options.encoding && (options.legacy || !utf8)) {
    try {
      return { text: decodeWith(options.encoding, bytes, true), reading: 'given' };
    } catch {
      if (!utf8) return { text: decodeWith(options.encoding, bytes), reading: 'invalid' };
    }
  }
  if (utf8) return { text: bytes.toString(), reading: 'utf-8' };
  return { text: decodeWith('windows-1252', bytes), reading: 'guessed' };
}

/** One control directive or, where none matches, a lone backslash. */
const DIRECTIVE = /\\(?:\\|S\\[ -~]|P[A-I]\\|[NF]\\|X\\[0-9A-Fa-f]{2}|X[24]\\[0-9A-Fa-f]*\\X0\\)?/g;

/** Whether a quote after this text is the character of a `\S\` directive, not the string's end. */
export function awaitsPageCharacter(text: string): boolean {
  return `${text}'`.match(DIRECTIVE)?.at(-1) === "\\S\\'";
}

/** Decodes the control directives of a string, left to right and once. */
export function decodeDirectives(text: string): { value: string; malformed: boolean } {
  if (!text.includes('\\')) return { value: text, malformed: false };
  // A lone backslash shows a writer that does not double them. In its Windows paths `\\server` and
  // a folder called N, F or PA are then what they look like.
  const undoubled = text.match(DIRECTIVE)?.includes('\\') ?? false;
  let malformed = undoubled;
  let part = 1;
  const value = text.replace(DIRECTIVE, (directive: string, at: number) => {
    switch (directive[1]) {
      case '\\':
        return undoubled && at === 0 ? directive : '\\';
      case 'S': {
        const code = directive.charCodeAt(3) + 128;
        return part === 1 ? String.fromCharCode(code) : decodeWith(`iso-8859-${part}`, Uint8Array.of(code));
      }
      case 'P':
        part = directive.charCodeAt(2) - 64;
        return undoubled ? directive : '';
      case 'N':
      case 'F':
        return undoubled ? directive : '';
      case 'X': {
        const decoded = decodeHex(directive);
        if (decoded === undefined || /[a-f]/.test(directive)) malformed = true;
        return decoded ?? directive;
      }
      default:
        return directive;
    }
  });
  // Checked last, because some writers put each half of a surrogate pair in a directive of its own.
  const wellFormed = value.toWellFormed();
  return { value: wellFormed, malformed: malformed || wellFormed !== value };
}

function decodeHex(directive: string): string | undefined {
  if (directive[2] === '\\') return String.fromCharCode(Number.parseInt(directive.slice(3), 16));
  const width = directive[2] === '2' ? 4 : 8;
  const digits = directive.slice(4, -4);
  if (digits.length % width !== 0) return undefined;
  let text = '';
  for (let at = 0; at < digits.length; at += width) {
    const point = Number.parseInt(digits.slice(at, at + width), 16);
    if (point > 0x10ffff) return undefined;
    text += String.fromCodePoint(point);
  }
  return text;
}

/** A quoted string in ASCII alone, which every edition and every CAD system reads. */
export function encodeString(text: string): string {
  const hex = (run: string, width: number): string =>
    Array.from(run, (character) => character.codePointAt(0)?.toString(16).padStart(width, '0'))
      .join('')
      .toUpperCase();
  const body = text
    .toWellFormed()
    .replace(/(['\\])|([\u{10000}-\u{10FFFF}]+)|[^ -~\u{10000}-\u{10FFFF}]+/gu, (run, doubled, astral) => {
      if (doubled) return run + run;
      return astral ? `\\X4\\${hex(run, 8)}\\X0\\` : `\\X2\\${hex(run, 4)}\\X0\\`;
    });
  return `'${body}'`;
}
