import type { InstanceGraph } from './graph.ts';

const QUOTE = 0x27;
const CLOSE = 0x29;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** Spells `1.` as `1` and `-0.` as `0`, so that equal numbers hash alike. The graph is then unfit to be written. */
export function loosenNumbers({ text, textStarts, size }: InstanceGraph): void {
  let to = 0;
  let quoted = false;
  for (let node = 0, at = 0; node < size; node++) {
    for (const end = textStarts[node + 1] as number; at < end; at++) {
      const byte = text[at] as number;
      if (byte === QUOTE) quoted = !quoted;
      if (byte !== POINT || quoted || (text[at + 1] !== COMMA && text[at + 1] !== CLOSE)) text[to++] = byte;
      else if (text[to - 1] === ZERO && text[to - 2] === MINUS) text[--to - 1] = ZERO;
    }
    textStarts[node + 1] = to;
  }
}
