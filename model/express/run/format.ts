import { giveUp } from './values.ts';

const WIDEST = 1000;

/** Clause 15.9: a number by a symbolic form such as `+08.2F`, by a picture such as `#,###.##`, or in the standard form. */
export function formatNumber(value: number, form: string): string {
  const symbolic = /^([+-]?)(0?)(\d*)(?:\.(\d+))?([IFE])$/.exec(
    form || (Number.isInteger(value) ? '7I' : '10E'),
  );
  if (!symbolic) return pictured(value, form);
  const [, plus, zeros, width, decimals, type] = symbolic;
  if (Number(width) > WIDEST || Number(decimals) > 100) giveUp(`the format ${form} is too wide`);
  const size = Math.abs(value);
  const places = Number(decimals ?? (type === 'E' ? Math.max(Number(width) - 7, 1) : 6));
  const digits =
    type === 'E'
      ? size
          .toExponential(places)
          .replace(/e([+-])(\d)$/, 'e$10$2')
          .toUpperCase()
      : size.toFixed(type === 'I' ? 0 : places);
  const sign = value < 0 ? '-' : plus === '+' ? '+' : ' ';
  return zeros ? sign + digits.padStart(Number(width) - 1, '0') : (sign + digits).padStart(Number(width));
}

/** The last `.` or `,` is the decimal mark if the other comes before it, or if it is the only `.`. */
function pictured(value: number, picture: string): string {
  const last = Math.max(picture.lastIndexOf('.'), picture.lastIndexOf(','));
  const isMark =
    last >= 0 &&
    picture.indexOf(picture[last] as string) === last &&
    (picture[last] === '.' || picture.includes('.'));
  const [before, after] = isMark ? [picture.slice(0, last), picture.slice(last)] : [picture, ''];
  const [whole = '', fraction = ''] = Math.abs(value)
    .toFixed(Math.min(after.split('#').length - 1, 100))
    .split('.');
  const [wholeDigits, fractionDigits] = [[...whole], [...fraction]];
  const signed = (character: string): string => {
    if (character === '+') return value < 0 ? '-' : '+';
    return '-()'.includes(character) && value >= 0 ? ' ' : character;
  };
  const left = [...before].reverse().map((character) => {
    if (character === '#') return wholeDigits.pop() ?? ' ';
    return '.,'.includes(character) && wholeDigits.length === 0 ? ' ' : signed(character);
  });
  const right = [...after].map((character) =>
    character === '#' ? (fractionDigits.shift() ?? '0') : signed(character),
  );
  return [...wholeDigits, ...left.reverse(), ...right].join('');
}
