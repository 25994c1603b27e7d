/** A part's mass, from its volume and the density that its file states. */
import type { Properties } from '../../server/api.ts';

const GRAMS = new Map(
  Object.entries({ mg: 1e-3, g: 1, kg: 1e3, Mg: 1e6, tonne: 1e6, oz: 28.349523125, lb: 453.59237 }),
);
const CUBIC_MILLIMETRES = new Map(
  Object.entries({
    'mm³': 1,
    'cm³': 1e3,
    'dm³': 1e6,
    L: 1e6,
    'm³': 1e9,
    'in³': 25.4 ** 3,
    'ft³': 304.8 ** 3,
  }),
);

/** Gives the mass in words, or a remark on why a stated density gives none. A mass that the file states needs neither. */
export function massOf({ volume, groups }: Pick<Properties, 'volume' | 'groups'>): {
  text?: string;
  remark?: string;
} {
  const { values = {}, units = {} } = groups.find(({ name }) => name === 'Material') ?? {};
  const [density, unit] = [values.Density, units.Density];
  if (!volume || typeof density !== 'number' || density <= 0 || 'Mass' in values) return {};
  if ('Density (2)' in values || 'Name (2)' in values)
    return { remark: 'No mass is worked out, because the part has several materials.' };
  if (!unit) return { remark: 'No mass is worked out, because the file gives the density no unit.' };
  const [, above = '', below = ''] = /^(.*)\/(.*)$/.exec(unit) ?? [];
  const [weight, space] = [GRAMS.get(above), CUBIC_MILLIMETRES.get(below)];
  if (!weight || !space)
    return {
      remark: `No mass is worked out, because the file gives the density in ${unit}, which is not known as a mass per volume.`,
    };
  const grams = (density * weight * volume) / space;
  const [amount, symbol] = grams < 1000 ? [grams, 'g'] : [grams / 1000, 'kg'];
  return { text: `${amount.toLocaleString('en', { maximumSignificantDigits: 4 })} ${symbol}` };
}
