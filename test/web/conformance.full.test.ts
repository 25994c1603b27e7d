import { expect, test } from 'vitest';
import { model } from '../support/folder.ts';
import { SHOP } from '../support/schemas.ts';
import { button, expectAccessible, field, follow, panel, shows, site } from '../support/site.ts';
import { document } from '../support/xml.ts';

const { visit, repository, commit, ann, expectAnswers } = await site({ demo: false });
await repository('ann/shop', {
  's.exp': SHOP,
  'hole.stp': model({ references: '#1=<rack.xml#id-1>;', data: "#2=HOLE('bore',#1,1.,$);" }),
  'rack.xml': document('<Rack id="id-1"><tools/></Rack>'),
  'notes.xml': '<notes>Plain text</notes>',
});

test("a model's page has its findings and attribute names, and XML has its classes", async () => {
  const page = await visit('/ann/shop/at/main/hole.stp', ann);
  await follow(page, 'Conformance');
  await shows(panel(page, 'Conformance'), 'Does not conform');
  await shows(page, 'point is needed, and rack.xml#id-1 (RACK) is not one');
  await expectAccessible(page);
  await follow(page, 'Internals');
  await follow(page, 'Instances');
  await shows(page, "HOLE(name: 'bore', centre: #1, width: 1, depth: $)");
  await shows(
    await visit('/ann/shop/at/main/rack.xml?tab=conformance', ann),
    'conformance classes: 1, 2, 3, 4',
  );
  const other = await visit('/ann/shop/at/main/notes.xml', ann);
  await shows(other, '<notes>Plain text</notes>');
  expect(await other.getByRole('link', { name: 'Conformance' }).count()).toBe(0);
});

test('the owner makes findings block, and a proposal shows them', async () => {
  const page = await visit('/ann/shop/-/settings', ann);
  await field(page, 'What blocks a push').selectOption('structure');
  await Promise.all([
    page.waitForResponse((answer) => answer.request().method() === 'PUT'),
    button(panel(page, 'Schemas'), 'Save').click(),
  ]);
  await commit(ann, 'ann/shop', { 'new.stp': model({ data: '#1=BOLT();' }) }, { propose: true });
  const proposal = await visit('/ann/shop/-/proposals/1', ann);
  await shows(proposal, '1 schema finding');
  await button(proposal, 'Merge').click();
  await shows(proposal.getByRole('alert'), 'has no entity BOLT');
  expectAnswers(422);
});
