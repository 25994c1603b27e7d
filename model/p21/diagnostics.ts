import type { Content } from '../content/content.ts';
import { raiseLimit } from '../limits.ts';
import { pace, pacedMap } from '../pace.ts';
import { decodeBytes, type TextOptions } from './strings.ts';

export type Severity = 'error' | 'warning';

/** Something wrong with a file, at a byte offset. `locate` turns it into a `Finding`. */
export interface Fault {
  severity: Severity;
  code: string;
  message: string;
  offset: number;
  /** A second position, whose line number replaces `{other}` in the message. */
  other?: number;
}

/** A fault as people read it. It belongs to the bytes, whatever address they have. */
export interface Finding {
  severity: Severity;
  code: string;
  message: string;
  line: number;
  /** The column, counted in characters from 1. */
  column: number;
  /** The text at that position, up to the end of its line. */
  excerpt: string;
}

export interface Diagnostic extends Finding {
  uri: string;
  /** If it is about the shape of one product or IFC object, this is its GlobalId or else its name in a scene. */
  subject?: string;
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

interface LinePosition {
  line: number;
  column: number;
  bytes: Buffer;
}

/**
 * Gives faults their lines and columns in one pass that ends at the last of them. Counting lines
 * only here keeps that work out of the scanner, and out of every file that has no fault.
 */
export async function locate(content: Content, faults: Fault[], text: TextOptions = {}): Promise<Finding[]> {
  const positions = new Map<number, LinePosition>();
  const positionAt = (offset: number): LinePosition => {
    const position = positions.get(offset) ?? { line: 1, column: 1, bytes: Buffer.alloc(0) };
    positions.set(offset, position);
    return position;
  };
  const located = faults.map((fault) => ({
    fault,
    position: positionAt(fault.offset),
    other: fault.other === undefined ? undefined : positionAt(fault.other),
  }));
  if (positions.size > 0)
    await fillPositions(
      content,
      [...positions].sort(([a], [b]) => a - b),
    );
  return located.map(({ fault: { severity, code, message }, position, other }) => ({
    severity,
    code,
    message: other
      ? message.replace('{other}', String(content.originOf?.(other.line).line ?? other.line))
      : message,
    line: position.line,
    column: position.column,
    excerpt: excerptOf(position.bytes, EXCERPT_BYTES, text),
    ...content.originOf?.(position.line),
  }));
}

/** The line at each offset. Without columns and excerpts, this is cheap enough for every link of a file. */
export async function linesAt(content: Content, offsets: number[]): Promise<number[]> {
  const order = await pacedMap(offsets.keys(), (at) => at);
  order.sort((a, b) => (offsets[a] as number) - (offsets[b] as number));
  const [lines, counter] = [new Uint32Array(offsets.length).fill(1), new LineCounter()];
  let [base, next] = [0, 0];
  const offsetAt = (place: number): number => offsets[order[place] as number] as number;
  for await (const chunk of order.length > 0 ? content.chunks(0, offsetAt(order.length - 1)) : []) {
    let counted = 0;
    for (; next < order.length && offsetAt(next) - base <= chunk.length; next++) {
      counter.count(chunk, counted, offsetAt(next) - base);
      counted = offsetAt(next) - base;
      lines[order[next] as number] = counter.line;
      await pace();
    }
    counter.count(chunk, counted, chunk.length);
    base += chunk.length;
  }
  return pacedMap(lines, (line) => content.originOf?.(line).line ?? line);
}

async function fillPositions(
  content: Content,
  positions: [offset: number, position: LinePosition][],
): Promise<void> {
  const counter = new LineCounter();
  let base = 0;
  let firstOpen = 0;
  for await (const chunk of content.chunks(0, (positions.at(-1)?.[0] ?? 0) + EXCERPT_BYTES)) {
    let counted = 0;
    for (let next = firstOpen; next < positions.length; next++) {
      const [offset, position] = positions[next] as [number, LinePosition];
      const at = offset - base;
      if (at > chunk.length) break;
      if (at >= 0) {
        counter.count(chunk, counted, at);
        counted = at;
        position.line = counter.line;
        position.column = counter.column;
      }
      position.bytes = Buffer.concat([position.bytes, chunk.subarray(Math.max(at, 0), at + EXCERPT_BYTES)]);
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

/** Makes the diagnostic for an error that concerns a whole file, and so has no line of its own. */
export function wholeFileError(uri: string, code: string, message: string): Diagnostic {
  return { severity: 'error', code, message, uri, line: 1, column: 1, excerpt: '' };
}

export function wholeFileWarning(uri: string, code: string, message: string): Diagnostic {
  return { ...wholeFileError(uri, code, message), severity: 'warning' };
}
