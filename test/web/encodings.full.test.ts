import { expect, test } from 'vitest';
import { PUBLIC } from '../support/hosting.ts';
import { AS_JAPANESE, JAPANESE } from '../support/legacy-text.ts';
import { button, expectAccessible, field, shows, site } from '../support/site.ts';

const { visit, repository, ann, bob } = await site({ demo: false });
await repository('ann/kit', { 'jp/.gitattributes': AS_JAPANESE }, ...PUBLIC);

async function choosingSplit(account) {
  const page = await visit('/ann/kit/-/upload', account);
  await field(page, 'Choose files').setInputFiles({
    name: 'a.stp',
    mimeType: 'application/octet-stream',
    buffer: JAPANESE,
  });
  await shows(page, 'is read as Windows-1252');
  await field(page, 'What to do with a.stp').selectOption('split');
  return page;
}

test("an upload is checked in its folder's encoding, and the split's warnings are shown", async () => {
  const page = await choosingSplit(ann);
  await field(page, 'Into the folder').fill('jp');
  await shows(page, 'Raw shift_jis text');
  await button(page, 'Commit to main').click();
  const notice = page.getByRole('status').filter({ hasText: 'Committed, with 1 warning' });
  expect(await notice.textContent()).toMatch(/Raw shift_jis text.*jp\/a\.stp, line \d+/);
  await expectAccessible(page);
  await button(page, 'Continue').click();
  await shows(page, 'Committed 3 files');
});

test('a proposal shows the warnings before it opens', async () => {
  const page = await choosingSplit(bob);
  await button(page, 'Propose').click();
  await shows(page.getByRole('status').filter({ hasText: 'Proposed, with' }), 'is read as Windows-1252');
  await button(page, 'Continue').click();
  await page.waitForURL(/proposals\/1$/);
});
