import { expect, test } from 'vitest';
import { massOf } from '../../web/file/mass.ts';

const ofLitre = (Density, unit, more = {}) =>
  massOf({
    volume: 1e6,
    groups: [{ name: 'Material', values: { Density, ...more }, units: { Density: unit } }],
  });

test.each([
  [7.85, 'g/cm³', '7.85 kg'],
  [7850, 'kg/m³', '7.85 kg'],
  [7.85e-9, 'Mg/mm³', '7.85 kg'],
  [0.2836, 'lb/in³', '7.85 kg'],
  [30, 'kg/m³', '30 g'],
])('a litre at %d %s has %s', (density, unit, text) => {
  expect(ofLitre(density, unit)).toEqual({ text });
});

test('a density that gives no sure mass gets a remark, and a stated mass stands alone', () => {
  const remark = (words) => ({ remark: expect.stringContaining(words) });
  expect(ofLitre(7850, 'kg·m³')).toEqual(remark('in kg·m³'));
  expect(ofLitre(7850, 'kg/m²')).toEqual(remark('in kg/m²'));
  expect(ofLitre(7850, undefined)).toEqual(remark('no unit'));
  expect(ofLitre(7850, 'kg/m³', { 'Name (2)': 'rubber' })).toEqual(remark('several materials'));
  expect(ofLitre(7850, 'kg/m³', { Mass: 8 })).toEqual({});
});
