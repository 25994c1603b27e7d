import { expect, test } from 'vitest';
import { button, drawn, expectAccessible, fact, field, follow, panel, shows, site } from '../support/site.ts';
import { guid, tradeModel } from '../support/trades.ts';

const { visit, repository, ann } = await site({ demo: false });
const external = (set, value) => `#100=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(${value}),$);
#101=IFCPROPERTYSET('${guid(set)}',$,'${set}',$,(#100));
#102=IFCRELDEFINESBYPROPERTIES('${guid(`has${set}`)}',$,$,$,(#68),#101);`;
const room = `#110=IFCSPACE('${guid('room')}',$,'A101',$,$,$,$,'Foyer',.ELEMENT.,$,$);
#111=IFCRELAGGREGATES('${guid('rooms')}',$,$,$,#53,(#110));`;
await repository('ann/house', {
  'arch.ifc': tradeModel('arch', { more: external('Walls', '.T.') + room }),
  'heat.ifc': tradeModel('heat', { unit: 'millimetres', x: 10, level: 4, more: external('Pipes', '.F.') }),
  'roof.ifc': tradeModel('roof', { own: 'roof', level: 6 }).replace('Upstairs', 'Attic'),
  'unwanted.ifc': tradeModel('unwanted', { x: 20 }),
});

test("a folder's IFC models are federated, and shown together with the warnings", async () => {
  const page = await visit('/ann/house', ann);
  await follow(page, 'Federate');
  await page.getByRole('checkbox', { name: 'unwanted.ifc' }).uncheck();
  await field(page, 'Leading model').selectOption('heat.ifc');
  await field(page, 'Path').fill('house.p21');
  await expectAccessible(page);
  await button(page, 'Commit the federation').click();
  await shows(page, 'is at another height in an earlier model');
  await follow(page, '/ann/house/at/main/house.p21');
  await page.waitForURL('**/house.p21');
  await drawn(page, 3);
  expect((await page.getByRole('treeitem').allInnerTexts()).join()).toMatch(
    /^heat,.*Upstairs,A101 Foyer,.*Attic,roof$/,
  );
  await shows(page, 'No map conversion was found');

  await button(page, 'Colour').click();
  await field(page, 'Property').selectOption('IsExternal');
  expect(await page.getByRole('list', { name: 'Legend' }).innerText()).toMatch(
    /^No\s1\sYes\s1\sNo value\s1$/,
  );
  await page.getByRole('treeitem', { name: 'Foyer' }).click();
  expect(await fact(panel(page, 'Properties'), 'Storey')).toBe('Upstairs');

  await follow(page, 'Files');
  await button(page, 'Remove roof.ifc').click();
  await shows(page.getByRole('dialog'), 'It will also be taken out of 1 model');
});
