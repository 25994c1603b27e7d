import type { InstanceGraph } from './graph.ts';
import { CLOSE, COMMA, DOT, OPEN } from './record-cursor.ts';

const [MINUS, ZERO, NINE] = [0x2d, 0x30, 0x39];
const REAL = /^-?\d+\.\d*(E[+-]?\d+)?$/;
/** An integer of this many digits is exact in a double, and so is the power of ten that it is divided by. */
const EXACT_DIGITS = 15;

/** Every real that stands alone between the commas and parentheses of a node's text, in order. */
export function realsOf({ text, textStarts }: InstanceGraph, node: number): number[] {
  const reals: number[] = [];
  const end = textStarts[node + 1] as number;
  for (let at = textStarts[node] as number, start = -1; at < end; at++) {
    const byte = text[at] as number;
    if (byte > COMMA) continue;
    if (start >= 0 && (byte === COMMA || byte === CLOSE)) {
      const real = realBetween(text, start, at);
      if (!Number.isNaN(real)) reals.push(real);
    }
    if (byte === OPEN || byte === COMMA) start = at + 1;
    else if (byte === CLOSE) start = -1;
  }
  return reals;
}

/** Gives NaN for anything but a real. The usual ones are read without making a string. */
function realBetween(text: Buffer, start: number, end: number): number {
  const first = text[start] === MINUS ? start + 1 : start;
  if (!((text[first] as number) >= ZERO && (text[first] as number) <= NINE)) return Number.NaN;
  let digits = 0;
  let divisor = 0;
  for (let at = first; at < end; at++) {
    const byte = text[at] as number;
    if (byte === DOT && divisor === 0) divisor = 1;
    else if (byte >= ZERO && byte <= NINE && at - first <= EXACT_DIGITS) {
      digits = digits * 10 + (byte - ZERO);
      divisor *= 10;
    } else {
      const spelling = text.toString('latin1', start, end);
      return REAL.test(spelling) ? Number(spelling) : Number.NaN;
    }
  }
  return divisor === 0 ? Number.NaN : (first > start ? -digits : digits) / divisor;
}
