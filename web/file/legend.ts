/** Sorts the values of a property into the entries of a legend. */
import type { PropertyValues } from '../../server/api.ts';
import { naturally } from '../viewer/words.ts';
import { propertyText } from './property-text.ts';

export interface LegendEntry {
  label: string;
  colour: string;
  /** The scene names of what has this value, or one in this range. */
  names: string[];
}

const DISTINCT = [
  '#3b82c4',
  '#f28e2b',
  '#4fa84a',
  '#d9484b',
  '#8f6bc2',
  '#e5c33a',
  '#3fb8b0',
  '#9c6b4a',
  '#a5c94a',
  '#35508f',
];
/** From the least to the greatest. */
const RAMP = ['#46327e', '#365c8d', '#277f8e', '#1fa187', '#7ad151', '#fde725'];
/** Hues that are this far apart never repeat. */
const GOLDEN_DEGREES = 137.508;

/** Numbers in one unit are put into equal ranges if there are more of them than colours that can be told apart. */
export function legendOf({ values, units }: Pick<PropertyValues, 'values' | 'units'>): LegendEntry[] {
  const unitOf = (name: string): string | undefined => (Object.hasOwn(units, name) ? units[name] : undefined);
  const names = Object.keys(values).filter((name) => values[name] !== null);
  const alike = Map.groupBy(names, (name) => propertyText(values[name] ?? null, unitOf(name)));
  const isNumeric = names.every((name) => typeof values[name] === 'number');
  const numberOf = (name = ''): number => values[name] as number;
  if (!isNumeric || alike.size <= DISTINCT.length || new Set(names.map(unitOf)).size > 1)
    return [...alike]
      .sort(([a, [first]], [b, [second]]) =>
        isNumeric ? numberOf(first) - numberOf(second) : naturally(a, b),
      )
      .map(([label, members], at) => ({
        label,
        colour: DISTINCT[at] ?? `hsl(${Math.round(at * GOLDEN_DEGREES) % 360}, 55%, 55%)`,
        names: members,
      }));
  names.sort((a, b) => numberOf(a) - numberOf(b));
  const least = numberOf(names[0]);
  const width = (numberOf(names.at(-1)) - least) / RAMP.length;
  const ranges = Map.groupBy(names, (name) =>
    Math.min(Math.floor((numberOf(name) - least) / width), RAMP.length - 1),
  );
  return [...ranges].map(([range, members]) => {
    const [low, high] = [numberOf(members[0]), numberOf(members.at(-1))];
    return {
      label: `${low === high ? '' : `${propertyText(low)} to `}${propertyText(high, unitOf(members[0] ?? ''))}`,
      colour: RAMP[range] as string,
      names: members,
    };
  });
}
