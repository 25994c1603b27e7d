import { expect, test } from 'vitest';
import { diff } from '../../../model/operations/diff/diff.ts';
import { stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { expectSameDiff, masterOf, revision } from '../../support/narrowing.ts';

test('a part that becomes an assembly leaves the assemblies above it unchanged', async () => {
  const plant = (edit = (_part) => {}) => {
    const parts = [...'abcdefghijkl'].map((title, at) => ({ title, size: [10 + at, 20, 5] }));
    const groups = [0, 1, 2].map((group) => ({
      title: `group ${group}`,
      uses: parts.slice(group * 4, group * 4 + 4).map((part, at) => ({ part, at: [at * 30, 0, 0] })),
    }));
    edit(parts[5]);
    return stepExport({ title: 'plant', uses: groups.map((part, at) => ({ part, at: [0, at * 50, 0] })) });
  };
  const before = await revision(plant());
  const halve = (part) => {
    part.uses = ['left', 'right'].map((title, at) => ({
      part: { title, size: [7 + at, 20, 5] },
      at: [8 * at, 0, 0],
    }));
    delete part.size;
  };
  const after = await revision(plant(halve), before);
  const { products } = await diff(resolver(), masterOf(before), masterOf(after));
  expect(await expectSameDiff(before, after)).toBe(true);
  expect(products.changed.map(({ name }) => name)).toEqual(['f']);
});
