import { byteClass, byteOf, type Cursor, END } from './cursor.ts';
import { awaitsPageCharacter, decodeBytes, decodeDirectives, MAX_STRING_BYTES } from './strings.ts';
import type { Value } from './value.ts';

const WORD = byteClass(/\w/);
const NAME = byteClass(/[\w-]/);
/** Wide enough to take `-1.#IND` and `1.#QNAN0` as one token, so that their `#` is never a link. */
const NUMBER = byteClass(/[\w.+#-]/);
const STRING_BODY = byteClass(/[^'\r\n]/);
const RESOURCE_BODY = byteClass(/[^<>\r\n]/);
const QUOTE = byteOf("'");
/** Longer than any real number; turning digits into a `bigint` takes more than linear time. */
const LONGEST_INTEGER = 1000;

export function startsKeyword(byte: number): boolean {
  return byte === byteOf('!') || (WORD[byte] === 1 && (byte < 0x30 || byte > 0x39));
}

export function capitals(cursor: Cursor, text: string, offset: number): string {
  const folded = text.toUpperCase();
  if (folded !== text) {
    cursor.warn(
      'lower-case',
      `"${text.slice(0, 40)}" and others like it are read as capitals. Write them so.`,
      offset,
    );
  }
  return folded;
}

/** A standard or user-defined keyword. */
export function readKeyword(cursor: Cursor): string {
  if (!startsKeyword(cursor.next())) cursor.unexpected('an entity name');
  const start = cursor.offset;
  const mark = cursor.takeLiteral('!') ? '!' : '';
  const word = cursor.takeWhile(WORD);
  if (word === '') cursor.unexpected('a name after "!"');
  return capitals(cursor, mark + word, start);
}

export function readTagName(cursor: Cursor): string {
  cursor.next();
  return cursor.takeWhile(NAME) || cursor.unexpected('a tag name');
}

/** `#12`, `@3` or the draft's `#bolt`, with its sigil and without leading zeros. */
export function readName(cursor: Cursor): string {
  const sigil = cursor.next();
  if (sigil !== byteOf('#') && sigil !== byteOf('@')) cursor.unexpected('a name such as #1');
  cursor.position++;
  const name = cursor.takeWhile(NAME) || cursor.unexpected('the digits of an instance name');
  return canonicalId(String.fromCharCode(sigil) + name);
}

export function canonicalId(id: string): string {
  return id[1] === '0' && isNumbered(id) ? id.replace(/^(.)0+(?=\d)/, '$1') : id;
}

export function isNumbered(id: string): boolean {
  return /^.\d+$/.test(id);
}

/** Whether a name that the file does not define is an EXPRESS constant. */
export function couldBeConstant(id: string): boolean {
  return /^.[A-Za-z_]\w*$/.test(id);
}

export function readNumber(cursor: Cursor): Value {
  const start = cursor.offset;
  let text = cursor.takeWhile(NUMBER);
  if (/^[+-]?\d+$/.test(text)) return text.length > LONGEST_INTEGER ? { number: text } : BigInt(text);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ED][+-]?\d+)?$/i.test(text)) {
    if (!/^[+-]?\d+\.\d*(E[+-]?\d+)?$/.test(text)) {
      cursor.warn(
        'real-form',
        `Write ${text.slice(0, 40)} with a digit, a point and a capital E, as in 0.5 or 2.E-3.`,
        start,
      );
    }
    const real = Number(text.replace(/D/i, 'E'));
    const underflows = real === 0 && /^[^ED]*[1-9]/i.test(text);
    return Number.isFinite(real) && !underflows ? real : { number: text };
  }
  if (!/^[+-]?(\d\.#(IND|INF|[QS]NAN)[\dE+-]*|nanq?\.?0*|inf(inity)?\.?0*)$/i.test(text)) {
    cursor.position = start - cursor.base;
    cursor.unexpected('a value');
  }
  if (/nan$/i.test(text) && cursor.takeLiteral('(')) {
    text += `(${cursor.takeWhile(WORD)})`;
    cursor.expect(')');
    text += cursor.takeWhile(NUMBER);
  }
  cursor.warn(
    'bad-number',
    `${text} is not a number. The exporter failed to compute it: repair the model there.`,
    start,
  );
  return { number: text };
}

/** What C runtimes print for a failed computation can start like a keyword: `nan`, `inf`. */
export function startsBadNumber(cursor: Cursor): boolean {
  const start = cursor.position;
  const word = cursor.takeWhile(WORD);
  const bad =
    /^(nanq?|inf(inity)?)$/i.test(word) &&
    (cursor.peek() !== byteOf('(') || cursor.takeLiteral('(IND)') || cursor.takeLiteral('(SNAN)'));
  cursor.position = start;
  return bad;
}

export function readEnumerationOrReal(cursor: Cursor): Value {
  const start = cursor.position++;
  if (!startsKeyword(cursor.peek())) {
    cursor.position = start;
    return readNumber(cursor);
  }
  const word = cursor.takeWhile(WORD);
  if (!word || !cursor.takeLiteral('.')) cursor.unexpected('the "." that ends an enumeration');
  return { enum: capitals(cursor, word, cursor.base + start) };
}

export function readBinary(cursor: Cursor): Value {
  const start = cursor.offset;
  cursor.position++;
  const digits = cursor.takeWhile(WORD);
  if (!cursor.takeLiteral('"')) cursor.unexpected("hexadecimal digits (text goes in 'single quotes')");
  if (!/^[0-9A-F]*$/i.test(digits)) {
    cursor.fail('syntax', "A binary holds hexadecimal digits only. Text goes in 'single quotes'.", start);
  }
  if (!/^[0-3]/.test(digits)) {
    cursor.warn('binary-form', 'Start this binary with the count of its padding bits, 0 to 3.', start);
  }
  return { binary: capitals(cursor, digits, start) };
}

/** The text between `<` and `>`: a URI or an anchor's name. */
export function readResource(cursor: Cursor): string {
  const start = cursor.offset;
  cursor.position++;
  const raw = cursor.takeWhile(RESOURCE_BODY);
  if (!cursor.takeLiteral('>')) cursor.fail('syntax', 'This "<" is never closed. Add the ">".', start);
  const text = decodeRaw(cursor, raw, start);
  if (/[\s\\]/.test(text)) {
    cursor.warn(
      'uri-form',
      'A URI holds no space or backslash. Write %20 for a space and / between folders.',
      start,
    );
  }
  return text.trim();
}

/**
 * `\S\'` is the section sign, but a writer that leaves backslashes single also produces it for a path
 * that ends in a folder called S, and some writers double that quote. The standard's reading is tried
 * first, and the others only if the statement then fails (`lenientQuotes`).
 */
export function readString(cursor: Cursor): string {
  const start = cursor.offset;
  cursor.lastQuote = cursor.position++;
  let raw = '';
  for (;;) {
    const run = cursor.takeWhile(STRING_BODY);
    raw += run;
    if (cursor.peek() === END) {
      cursor.fail(
        'unclosed-string',
        'This string never ends. Add its closing quote, or fetch the whole file.',
        start,
      );
    }
    cursor.position++;
    const escaped =
      run.endsWith('\\S\\') && awaitsPageCharacter(decodeBytes(Buffer.from(run, 'latin1'), cursor.text).text);
    if (escaped) cursor.ambiguousQuote = true;
    if (!escaped || cursor.lenientQuotes) {
      const afterQuote = cursor.position;
      if (cursor.peek() === QUOTE) cursor.position++;
      else if (!escaped || ',);}'.includes(String.fromCharCode(cursor.next()))) {
        cursor.position = afterQuote;
        break;
      } else cursor.position = afterQuote;
    }
    raw += "'";
  }
  if (raw.length + 2 > MAX_STRING_BYTES) {
    cursor.warn(
      'long-string',
      `A string may hold ${MAX_STRING_BYTES} bytes, and this has more. Shorten it.`,
      start,
    );
  }
  if (/[^ -~\x80-\xff]/.test(raw)) {
    cursor.warn(
      'control-character',
      'This string holds a raw control character. Write it as \\X\\hh.',
      start,
    );
  }
  const { value, malformed } = decodeDirectives(decodeRaw(cursor, raw, start));
  if (malformed) {
    cursor.warn(
      'bad-escape',
      'A backslash in this string starts no valid escape. Write a plain one as \\\\.',
      start,
    );
  }
  return value;
}

/** Decodes raw text, which `raw` holds as one character for each byte. */
function decodeRaw(cursor: Cursor, raw: string, offset: number): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  const { text, reading } = decodeBytes(Buffer.from(raw, 'latin1'), cursor.text);
  if (reading === 'utf-8') {
    if (cursor.utf8At < 0) cursor.utf8At = offset;
    return text;
  }
  cursor.sawLegacyText = true;
  const { encoding } = cursor.text;
  if (reading === 'invalid') {
    cursor.warn(
      'wrong-encoding',
      `This text is neither UTF-8 nor ${encoding}. Name its encoding with --encoding.`,
      offset,
    );
  } else if (reading === 'given') {
    cursor.warn('raw-encoding', `Raw ${encoding} text is not standard. Export with \\X2\\ escapes.`, offset);
  } else {
    const message =
      'This text is not UTF-8 and is read as Windows-1252. If that is wrong, name its encoding with --encoding (shift_jis, gbk, windows-1251).';
    cursor.warn('guessed-encoding', message, offset);
  }
  return text;
}

/** Text that is not valid percent-encoding is taken as it stands. */
export function percentDecoded(text: string): string {
  if (!text.includes('%')) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
