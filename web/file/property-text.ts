/** Properties and measures in words. */

import type { PropertyValues } from '../../server/api.ts';
import { asWritten } from '../ifc-type.ts';

type PropertyValue = PropertyValues['values'][string];

/** A whole number is left as it is, since it may be a year or a serial number. */
function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value);
  const digits = {
    maximumSignificantDigits: 6,
    maximumFractionDigits: 2,
    roundingPriority: 'morePrecision',
  } as const;
  return value.toLocaleString('en', { ...digits, useGrouping: false });
}

export function propertyText(value: PropertyValue, unit?: string): string {
  if (value === null) return '–';
  if (Array.isArray(value)) return value.map((each) => propertyText(each, unit)).join(', ');
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  return [typeof value === 'number' ? numberText(value) : asWritten(value), unit ?? []].flat().join(' ');
}

/** Lengths, areas or volumes, given in millimetres to that `power`. Buildings are measured in metres. */
export function measureText(values: number[], power: 1 | 2 | 3, inMetres: boolean): string {
  const digits = {
    maximumSignificantDigits: 3,
    maximumFractionDigits: inMetres ? 3 : 2,
    roundingPriority: 'morePrecision',
  } as const;
  const numbers = values.map((value) =>
    (value / (inMetres ? 1000 ** power : 1)).toLocaleString('en', digits),
  );
  return `${numbers.join(' × ')} ${inMetres ? 'm' : 'mm'}${['', '²', '³'][power - 1]}`;
}
