/** Says PMI in the words in which an engineer reads it from a drawing. */
import type { DatumReference, DatumTarget, ModifiedDatum } from './datums.ts';
import type { DimensionValue } from './dimensions.ts';
import type { Quantity } from './reading.ts';
import type { ToleranceFrame, UnitBasis } from './tolerances.ts';

const MATERIAL = new Map([
  ['MAXIMUM_MATERIAL_REQUIREMENT', 'at MMC'],
  ['LEAST_MATERIAL_REQUIREMENT', 'at LMC'],
  ['REGARDLESS_OF_FEATURE_SIZE', 'RFS'],
]);

const ZONE_SIGNS = new Map([
  ['cylindrical or circular', '⌀'],
  ['cylindrical', '⌀'],
  ['circular', '⌀'],
  ['within a circle', '⌀'],
  ['within a cylinder', '⌀'],
  ['spherical', 'S⌀'],
  ['within a sphere', 'S⌀'],
]);

/** Such as `position ⌀0.1 mm at MMC to A | B-C, projected 10 mm`. */
export function toleranceText(frame: ToleranceFrame, isLowerSegment: boolean): string {
  const { type, name, magnitude, unit, datumReferences, modifiers, zone, per, displacement, maximum } = frame;
  const sign = ZONE_SIGNS.get(zone?.form ?? '');
  const main = [
    // AP214 may tell the kind by the name alone.
    (type === 'GEOMETRIC_TOLERANCE' && name.trim()) || words(type.replace(/(?<!GEOMETRIC)_TOLERANCE$/, '')),
    magnitude !== null && (sign ?? '') + amount({ value: magnitude, unit }),
    per && `per ${basisText(per)}`,
    ...modifiers.map((modifier) => MATERIAL.get(modifier)),
    datumReferences.length > 0 && `to ${datumReferences.map(referenceText).join(' | ')}`,
  ];
  return joined(', ', [
    joined(' ', main),
    maximum && `at most ${amount(maximum)}`,
    displacement && `unequally disposed ${amount(displacement)}`,
    !sign && zone?.form && `zone ${zone.form}`,
    zone?.projectedLength && `projected ${amount(zone.projectedLength)}`,
    zone?.projectedOffset && `offset ${amount(zone.projectedOffset)}`,
    zone?.runoutAngle && `at ${amount(zone.runoutAngle)}`,
    ...modifiers.filter((modifier) => !MATERIAL.has(modifier)).map(words),
    isLowerSegment && 'lower segment of a composite frame',
  ]);
}

/** Such as `diameter 35 ±0.1 mm`, or `diameter 34.8 to 35.2 mm` if the file gives limits. */
export function dimensionText(dimension: DimensionValue, hasLimits: boolean): string {
  const { type, name, fit, modifiers, direction } = dimension;
  const value = hasLimits ? limitsText(dimension) : deviationsText(dimension);
  return joined(', ', [
    joined(' ', [name.trim() || words(type), value, fit, !value && !fit && 'without a value']),
    direction && `along (${direction.map(digits).join(', ')})`,
    ...modifiers.map(words),
  ]);
}

/** Such as `datum target A1, circle, diameter 5 mm`. */
export function targetText({ name, form, sizes }: Pick<DatumTarget, 'name' | 'form' | 'sizes'>): string {
  return joined(', ', [`datum target ${name}`, form, ...sizes.map((size) => `${size.name} ${amount(size)}`)]);
}

function deviationsText({ nominal, lower, upper, unit }: DimensionValue): string {
  const { number, suffix } = spoken(unit);
  const signed = (value: number | null): string =>
    value === null ? '?' : (value > 0 ? '+' : '') + number(value);
  const isEven = upper !== null && lower !== null && upper > 0 && number(upper) === number(-lower);
  const numbers = joined(' ', [
    nominal !== null && number(nominal),
    (upper !== null || lower !== null) &&
      (isEven ? `±${number(upper)}` : `${signed(upper)}/${signed(lower)}`),
  ]);
  return numbers && numbers + suffix;
}

function limitsText({ minimum, maximum, unit }: DimensionValue): string {
  const { number, suffix } = spoken(unit);
  if (minimum !== null && maximum !== null) return `${number(minimum)} to ${number(maximum)}${suffix}`;
  if (minimum !== null) return `at least ${number(minimum)}${suffix}`;
  return maximum === null ? '' : `at most ${number(maximum)}${suffix}`;
}

function basisText({ form, size, secondSize }: UnitBasis): string {
  if (form === 'length') return amount(size);
  if (form === 'circular') return `⌀${amount(size)}`;
  const second = secondSize ?? (form === 'square' ? size : null);
  const first = second?.unit === size.unit ? spoken(size.unit).number(size.value) : amount(size);
  return joined(' ', [
    first,
    second && `× ${amount(second)}`,
    !(second && /^(square|rectangular)$/.test(form)) && form,
  ]);
}

function referenceText(reference: DatumReference): string {
  const { members } = reference;
  if (members.every(({ modifiers }) => modifiers.length === 0)) return datumText(reference);
  const name = members
    .map((member) => (member.modifiers.length > 0 ? `(${datumText(member)})` : member.name))
    .join('-');
  return datumText({ ...reference, name });
}

function datumText({ name, modifiers, sizes }: ModifiedDatum): string {
  const others = modifiers
    .filter((modifier) => !MATERIAL.has(modifier))
    .map((modifier) => {
      const size = sizes.find((each) => each.name === modifier);
      return joined(' ', [
        words(modifier.replace('DEGREE_OF_FREEDOM_CONSTRAINT_', '')),
        size && amount(size),
      ]);
    });
  return joined(' ', [
    name,
    ...modifiers.map((modifier) => MATERIAL.get(modifier)),
    others.length > 0 && `[${others.join(', ')}]`,
  ]);
}

function amount({ value, unit }: Quantity): string {
  const { number, suffix } = spoken(unit);
  return number(value) + suffix;
}

/** How numbers in a unit are said. Nobody says an angle in radians. */
function spoken(unit: string | null): { number: (value: number) => string; suffix: string } {
  if (unit === 'radian') return { number: (value) => digits((value * 180) / Math.PI), suffix: '°' };
  if (unit?.startsWith('deg')) return { number: digits, suffix: '°' };
  return { number: digits, suffix: unit ? ` ${unit.replace(/^millimet(re|er)s?$/, 'mm')}` : '' };
}

/** Exporters leave noise in the last digits when they convert units, as in 0.00500000000002. */
function digits(value: number): string {
  return String(Number(value.toPrecision(8)));
}

function words(constant: string): string {
  return constant.replaceAll('_', ' ').toLowerCase();
}

function joined(separator: string, parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join(separator);
}
