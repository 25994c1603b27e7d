import type { Content } from '../content/content.ts';
import { raiseLimit } from '../limits.ts';
import { decodeBytes, type TextOptions } from './strings.ts';

export type Severity = 'error' | 'warning';

/** A fault at a byte offset, as the scanner finds it. */
export interface Fault {
  severity: Severity;
  code: string;
  message: string;
  offset: number;
  /** A second place, whose line number replaces `{other}` in the message. */
  other?: number;
}

/** A fault as people read it. It belongs to the bytes, whatever address they have. */
export interface Finding {
  severity: Severity;
  code: string;
  message: string;
  line: number;
  /** In characters, from 1. */
  column: number;
  /** The text at that place, up to the end of its line. */
  excerpt: string;
}

export interface Diagnostic extends Finding {
  uri: string;
}

export function warning(code: string, message: string, offset: number): Fault {
  return { severity: 'warning', code, message, offset };
}

export function error(code: string, message: string, offset: number): Fault {
  return { severity: 'error', code, message, offset };
}

export function isError(fault: { severity: Severity }): boolean {
  return fault.severity === 'error';
}

/** Habits of a whole file, of which a second report would say nothing new. */
const REPORTED_ONCE = new Set([
  'lower-case',
  'draft-dialect',
  'guessed-encoding',
  'raw-encoding',
  'level-too-low',
]);

/** Keeps the first faults of each code and counts the rest, so that no code crowds out another. */
export class FaultLog {
  readonly #cap: number;
  readonly #kept: Fault[] = [];
  readonly #codes = new Map<string, { count: number; firstDropped?: Fault }>();

  constructor(cap: number) {
    this.#cap = cap;
  }

  add(fault: Fault): void {
    const tally = this.#codes.get(fault.code) ?? { count: 0 };
    this.#codes.set(fault.code, tally);
    if (tally.count > 0 && REPORTED_ONCE.has(fault.code)) return;
    if (++tally.count <= this.#cap) this.#kept.push(fault);
    else tally.firstDropped ??= fault;
  }

  faults(): Fault[] {
    const summaries = [...this.#codes.values()].flatMap(({ count, firstDropped }) => {
      if (!firstDropped) return [];
      const message = `${count - this.#cap} more of this kind are not listed. ${raiseLimit('diagnosticsPerCode')}`;
      return [{ ...firstDropped, message }];
    });
    return [...this.#kept, ...summaries].sort((a, b) => a.offset - b.offset);
  }
}

const LF = 0x0a;
const CR = 0x0d;
const EXCERPT_BYTES = 80;

interface Place {
  line: number;
  column: number;
  bytes: Buffer;
}

/**
 * Gives faults their lines and columns in one pass that ends at the last of them. Counting lines
 * only here keeps that work out of the scanner, and out of every file that has no fault.
 */
export async function locate(content: Content, faults: Fault[], text: TextOptions = {}): Promise<Finding[]> {
  const places = new Map<number, Place>();
  const placeAt = (offset: number): Place => {
    const place = places.get(offset) ?? { line: 1, column: 1, bytes: Buffer.alloc(0) };
    places.set(offset, place);
    return place;
  };
  const located = faults.map((fault) => ({
    fault,
    place: placeAt(fault.offset),
    other: fault.other === undefined ? undefined : placeAt(fault.other),
  }));
  if (places.size > 0)
    await fillPlaces(
      content,
      [...places].sort(([a], [b]) => a - b),
    );
  return located.map(({ fault: { severity, code, message }, place, other }) => ({
    severity,
    code,
    message: other
      ? message.replace('{other}', String(content.originOf?.(other.line).line ?? other.line))
      : message,
    line: place.line,
    column: place.column,
    excerpt: excerptOf(place.bytes, EXCERPT_BYTES, text),
    ...content.originOf?.(place.line),
  }));
}

async function fillPlaces(content: Content, places: [offset: number, place: Place][]): Promise<void> {
  const counter = new LineCounter();
  let base = 0;
  let firstOpen = 0;
  for await (const chunk of content.chunks(0, (places.at(-1)?.[0] ?? 0) + EXCERPT_BYTES)) {
    let counted = 0;
    for (let next = firstOpen; next < places.length; next++) {
      const [offset, place] = places[next] as [number, Place];
      const at = offset - base;
      if (at > chunk.length) break;
      if (at >= 0) {
        counter.count(chunk, counted, at);
        counted = at;
        place.line = counter.line;
        place.column = counter.column;
      }
      place.bytes = Buffer.concat([place.bytes, chunk.subarray(Math.max(at, 0), at + EXCERPT_BYTES)]);
      if (at + EXCERPT_BYTES <= chunk.length) firstOpen = next + 1;
    }
    counter.count(chunk, counted, chunk.length);
    base += chunk.length;
  }
}

/** CR, LF and CRLF each end one line. */
class LineCounter {
  line = 1;
  column = 1;
  #previous = 0;

  count(bytes: Buffer, start: number, end: number): void {
    if (start === end) return;
    const part = bytes.subarray(start, end);
    for (let at = part.indexOf(CR); at >= 0; at = part.indexOf(CR, at + 1)) this.line++;
    for (let at = part.indexOf(LF); at >= 0; at = part.indexOf(LF, at + 1)) {
      if ((at === 0 ? this.#previous : part[at - 1]) !== CR) this.line++;
    }
    const lineStart = Math.max(part.lastIndexOf(LF), part.lastIndexOf(CR)) + 1;
    if (lineStart > 0) this.column = 1;
    for (let at = lineStart; at < part.length; at++) {
      if (((part[at] as number) & 0xc0) !== 0x80) this.column++;
    }
    this.#previous = part[part.length - 1] as number;
  }
}

/** The first line of at most `longest` bytes, safe to print. */
export function excerptOf(bytes: Buffer, longest: number, text: TextOptions): string {
  let end = bytes.findIndex((byte) => byte === LF || byte === CR);
  if (end < 0) {
    end = bytes.length;
    // The cut may have fallen inside a character.
    if (end === longest) while (end > 0 && (bytes[end - 1] as number) > 127) end--;
  }
  return decodeBytes(bytes.subarray(0, end), text)
    .text.replace(/\p{Cc}/gu, (control) => (control === '\t' ? ' ' : '\ufffd'))
    .trimEnd();
}

/** `line 3, column 7: message`, for a failure that a finding caused. */
export function describeFinding({ line, column, message }: Finding): string {
  return `line ${line}, column ${column}: ${message}`;
}

/** For a fault that has no one place. */
export function wholeFileError(uri: string, code: string, message: string): Diagnostic {
  return { severity: 'error', code, message, uri, line: 1, column: 1, excerpt: '' };
}
