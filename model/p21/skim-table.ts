/**
 * The grammar of conforming parameters as a table of transitions, indexed by `state << 8 | byte`. A
 * table keeps the loop over bytes so small that it is compiled within the first milliseconds of a read.
 * What a table cannot do (count parentheses, note a name) it hands back as an action.
 */
export const FIRST_ACTION = 251;
export const OPEN_LIST = 251;
export const OPEN_TYPED = 252;
export const CLOSE = 253;
export const NAME = 254;
const DECLINE = 255;

const table = new Uint8Array(64 << 8).fill(DECLINE);
let stateCount = 0;

/** Characters are given as ranges of two, or singly. Later rules override earlier ones. */
function on(state: number, ranges: string[], next: number): void {
  for (const range of ranges) {
    table.fill(
      next,
      (state << 8) + range.charCodeAt(0),
      (state << 8) + range.charCodeAt(range.length - 1) + 1,
    );
  }
}

/** A new state, reached from `from` by these characters. */
function step(from: number, ranges: string[]): number {
  on(from, ranges, stateCount);
  return stateCount++;
}

function copyRules(from: number, to: number): void {
  table.copyWithin(to << 8, from << 8, (from + 1) << 8);
}

const SPACE = [' ', '\t', '\r', '\n'];
const DIGIT = ['09'];
const HEX = ['09', 'AF'];
const CAPITAL = ['AZ', '_'];
const WORD = [...CAPITAL, ...DIGIT];
/** Printable, but neither a quote nor a backslash. */
const PLAIN = [' &', '([', ']~'];

function numberRules(value: number, after: number): void {
  const digitsFrom = (from: number[]): number => {
    const digits = stateCount++;
    copyRules(after, digits);
    for (const state of [...from, digits]) on(state, DIGIT, digits);
    return digits;
  };
  const integer = digitsFrom([value, step(value, ['+', '-'])]);
  const fraction = digitsFrom([]);
  on(integer, ['.'], fraction);
  const exponent = step(fraction, ['E']);
  digitsFrom([exponent, step(exponent, ['+', '-'])]);
}

/** Takes the common directives only, and no surrogates. */
function stringRules(value: number, after: number): void {
  const text = step(value, ["'"]);
  on(text, [...PLAIN, '\r', '\n'], text);
  const quote = step(text, ["'"]);
  copyRules(after, quote);
  on(quote, ["'"], text);

  const backslash = step(text, ['\\']);
  on(backslash, ['\\'], text);
  on(step(step(backslash, ['S']), ['\\']), PLAIN, text);
  const x = step(backslash, ['X']);
  on(step(step(x, ['\\']), HEX), HEX, text);
  const unit = step(step(x, ['2']), ['\\']);
  on(step(step(step(unit, ['09', 'AC', 'EF']), HEX), HEX), HEX, unit);
  on(step(step(step(unit, ['\\']), ['X']), ['0']), ['\\'], text);
}

/** The states inside one pair of parentheses: a list, or a typed parameter, which holds exactly one value. */
function level(isList: boolean): { first: number; after: number } {
  const [value, after] = [stateCount++, stateCount++];
  on(after, SPACE, after);
  on(after, [')'], CLOSE);
  if (isList) on(after, [','], value);

  on(value, SPACE, value);
  on(value, ['$', '*'], after);
  on(value, ['#'], NAME);
  on(value, ['('], OPEN_LIST);
  numberRules(value, after);
  stringRules(value, after);
  const enumeration = step(step(value, ['.']), CAPITAL);
  on(enumeration, WORD, enumeration);
  on(enumeration, ['.'], after);
  const keyword = step(value, CAPITAL);
  on(keyword, WORD, keyword);
  const gap = step(keyword, SPACE);
  on(gap, SPACE, gap);
  for (const state of [keyword, gap]) on(state, ['('], OPEN_TYPED);
  if (!isList) return { first: value, after };

  const first = stateCount++;
  copyRules(value, first);
  on(first, SPACE, first);
  on(first, [')'], CLOSE);
  return { first, after };
}

export const { first: LIST_FIRST, after: LIST_AFTER } = level(true);
export const { first: TYPED_FIRST, after: TYPED_AFTER } = level(false);
export const TRANSITIONS = table;
