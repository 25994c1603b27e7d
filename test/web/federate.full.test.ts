import { test } from 'vitest';
import { button, drawn, expectAccessible, field, follow, shows, site } from '../support/site.ts';
import { tradeModel } from '../support/trades.ts';

const { visit, repository, ann } = await site({ demo: false });
await repository('ann/house', {
  'arch.ifc': tradeModel('arch'),
  'heat.ifc': tradeModel('heat', { unit: 'millimetres', x: 10, level: 4 }),
});

test("a folder's IFC models are federated, and shown together with the warnings", async () => {
  const page = await visit('/ann/house', ann);
  await follow(page, 'Federate');
  await field(page, 'Path').fill('house.p21');
  await expectAccessible(page);
  await button(page, 'Commit the federation').click();
  await shows(page, 'is at another height in an earlier model');
  await follow(page, '/ann/house/at/main/house.p21');
  await page.waitForURL('**/house.p21');
  await drawn(page, 2);
});
