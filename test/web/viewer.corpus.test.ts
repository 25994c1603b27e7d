import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { split } from '../../model/index.ts';
import { CORPUS } from '../support/corpus.ts';
import { filesIn, resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { PUBLIC } from '../support/hosting.ts';
import { button, drawn, expectAccessible, follow, HUES, pixels, shows, site } from '../support/site.ts';

const { visit, repository } = await site();
const folder = folderWith();
await split(resolver(), pathToFileURL(`${CORPUS}ifc/AC20-FZK-Haus.ifc`).href, {
  output: join(folder.path, 'house'),
});

test('a split IFC house shows in its colours, by storey, and a GlobalId selects its object', async () => {
  const { at } = await repository('ann/house', filesIn(join(folder.path, 'house')), ...PUBLIC);
  const page = await visit(at(''));
  await follow(page, 'Open the model');
  await drawn(page, 83);
  const roof = () => pixels(page, [15, 30]).then(({ count }) => count);
  const before = await roof();
  expect([before > 10_000, (await pixels(page, HUES.green)).count > 10_000]).toEqual([true, true]);
  await page.getByRole('treeitem', { name: 'Dachgeschoss' }).click();
  await button(page, 'Hide').click();
  expect(await roof()).toBeLessThan(before / 10);
  const [, id, name] = /IFCDOOR\('(.{22})',#\d+,'([^']*)'/.exec(
    filesIn(join(folder.path, 'house'))['erdgeschoss.ifc'],
  );
  await page.goto(at(`erdgeschoss.ifc#${encodeURIComponent(id)}`));
  await shows(page, `Selected: ${name}`);
  await expectAccessible(page);
});
