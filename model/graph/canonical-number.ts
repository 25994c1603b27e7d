import { writeValue } from '../p21/write.ts';

export const DECLINED = -1;

const [PLUS, MINUS, POINT, ZERO, NINE, CAPITAL_E] = [0x2b, 0x2d, 0x2e, 0x30, 0x39, 0x45];
/** Decimals of up to 15 digits are the shortest spelling of their double, so they need no conversion. */
const EXACT_DIGITS = 15;
const LARGEST_EXPONENT = 290;
/** A fraction with more zeros after its point is written with an exponent. */
const MOST_LEADING_ZEROS = 5;

const digits = new Uint8Array(EXACT_DIGITS);

/** Copies numbers in the writer's spelling, without making strings of the usual ones. */
export class NumberCopier {
  /** Where the latest number ended in the input. */
  read = 0;

  /** Copies one number, and returns where the output ends. It writes at most 24 bytes, or as many as it reads. */
  copy(input: Buffer, start: number, output: Buffer, from: number): number {
    const end = this.#copyPlain(input, start, output, from);
    return end === DECLINED ? this.#respell(input, start, output, from) : end;
  }

  /** Takes a short real with no exponent, such as `-12.50`, which at most loses its last zeros. */
  #copyPlain(input: Buffer, start: number, output: Buffer, from: number): number {
    let at = start;
    let to = from;
    let byte = input[at] as number;
    if (byte === MINUS) {
      output[to++] = byte;
      byte = input[++at] as number;
    }
    const first = at;
    for (; byte >= ZERO && byte <= NINE; byte = input[++at] as number) output[to++] = byte;
    const isFraction = input[first] === ZERO;
    if (byte !== POINT || at === first || (isFraction && at > first + 1)) return DECLINED;
    output[to++] = POINT;
    let end = to;
    for (byte = input[++at] as number; byte >= ZERO && byte <= NINE; byte = input[++at] as number) {
      output[to++] = byte;
      if (byte === ZERO) continue;
      if (isFraction && to - end > MOST_LEADING_ZEROS + 1) return DECLINED;
      end = to;
    }
    this.read = at;
    return byte === CAPITAL_E || at - first > EXACT_DIGITS + 1 ? DECLINED : end;
  }

  #respell(input: Buffer, start: number, output: Buffer, from: number): number {
    const negative = input[start] === MINUS;
    const first = negative || input[start] === PLUS ? start + 1 : start;
    // The number is 0.DIGITS times ten to the `scale`; `count` leaves out trailing zeros.
    let at = first;
    let seen = 0;
    let count = 0;
    let scale = 0;
    let real = false;
    for (; ; at++) {
      const byte = input[at] as number;
      if (byte === POINT && !real && at > first) real = true;
      else if (!(byte >= ZERO && byte <= NINE)) break;
      else if (seen === 0 && byte === ZERO) scale -= real ? 1 : 0;
      else {
        if (seen < EXACT_DIGITS) digits[seen] = byte;
        seen++;
        if (byte !== ZERO) count = seen;
        if (!real) scale++;
      }
    }
    if (at === first) return DECLINED;
    this.read = at;
    if (real && input[at] === CAPITAL_E) scale += this.#exponent(input, at + 1);
    if (!(Math.abs(scale) <= (real ? LARGEST_EXPONENT : EXACT_DIGITS))) return DECLINED;
    if (count > EXACT_DIGITS)
      return (
        from +
        output.write(writeValue(Number(input.toString('latin1', start, this.read)), 'record'), from, 'latin1')
      );

    let to = from;
    if (negative && (count > 0 || real)) output[to++] = MINUS;
    if (count > 0 && (scale > 21 || scale < -MOST_LEADING_ZEROS))
      return withExponent(count, scale, output, to);
    if (count === 0 || scale <= 0) output[to++] = ZERO;
    for (let place = 0; count > 0 && place < scale; place++)
      output[to++] = place < count ? (digits[place] as number) : ZERO;
    if (real) output[to++] = POINT;
    for (let place = scale; count > 0 && place < count; place++)
      output[to++] = place < 0 ? ZERO : (digits[place] as number);
    return to;
  }

  #exponent(input: Buffer, start: number): number {
    const first = input[start] === MINUS || input[start] === PLUS ? start + 1 : start;
    let at = first;
    let value = 0;
    for (; (input[at] as number) >= ZERO && (input[at] as number) <= NINE; at++)
      value = value * 10 + (input[at] as number) - ZERO;
    this.read = at;
    if (at === first) return Number.POSITIVE_INFINITY;
    return input[start] === MINUS ? 0 - value : value;
  }
}

function withExponent(count: number, scale: number, output: Buffer, from: number): number {
  let to = from;
  for (let place = 0; place < count; place++) {
    output[to++] = digits[place] as number;
    if (place === 0) output[to++] = POINT;
  }
  output[to++] = CAPITAL_E;
  output[to++] = scale > 0 ? PLUS : MINUS;
  const exponent = Math.abs(scale - 1);
  if (exponent >= 100) output[to++] = ZERO + Math.floor(exponent / 100);
  if (exponent >= 10) output[to++] = ZERO + (Math.floor(exponent / 10) % 10);
  output[to++] = ZERO + (exponent % 10);
  return to;
}
