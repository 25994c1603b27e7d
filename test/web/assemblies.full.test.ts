import { expect, test } from 'vitest';
import { prismFile } from '../../examples/prism.ts';
import { PUBLIC } from '../support/hosting.ts';
import { button, expectAccessible, field, follow, panel, shows, site } from '../support/site.ts';

const prism = (height) => prismFile({ name: 'spacer', corners: 6, radius: 5, height, placements: {} });
const { visit, repository, ann } = await site({ demo: false });
const parts = await repository('bob/parts', { 'spacer.stp': prism(10) }, ...PUBLIC);
await repository('ann/rigs', { 'README.md': 'Rigs' });

test('a part is found, placed, moved, updated and taken out', async () => {
  const page = await visit('/ann/rigs', ann);
  await follow(page, 'New assembly');
  await field(page, 'Model').fill('spacer');
  await button(page, '/bob/parts/at/main/spacer.stp').click();
  await field(page, 'Name').fill('left');
  await field(page, 'Position').fill('10, 0, 0');
  await shows(page, /^1 parts? drawn/);
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await shows(panel(page, 'Occurrences'), '10, 0, 0');

  await follow(page, 'Change left');
  await field(page, 'Position').fill('25, 0, 0');
  await button(page, 'Commit to main').click();
  await shows(panel(page, 'Occurrences'), '25, 0, 0');

  await parts.change({ 'spacer.stp': prism(20) });
  const later = await visit('/ann/rigs/at/main/assembly.stp', ann);
  await shows(later, 'There is a newer revision of left');
  await follow(later, 'See what has changed');
  await shows(panel(later, 'What has changed in left'), 'spacer');
  await expectAccessible(later);
  await button(later, 'Update left').click();
  await shows(panel(later, 'Occurrences'), 'pinned');
  expect(await later.getByText('There is a newer revision').count()).toBe(0);
  await shows(panel(later, 'Occurrences'), '25, 0, 0');

  await follow(later, 'Change left');
  await later.getByText('Take it out of the assembly').click();
  await button(later, 'Remove left').click();
  await shows(later, 'Nothing is placed.');
});
