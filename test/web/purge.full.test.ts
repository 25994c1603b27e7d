import { expect, test } from 'vitest';
import { PART, using } from '../support/folder.ts';
import { PUBLIC } from '../support/hosting.ts';
import { button, expectAccessible, panel, shows, site } from '../support/site.ts';

const { visit, repository, url, ann } = await site({ demo: false });

test('the owner sees which links a purge would break, and then purges', async () => {
  const work = await repository('ann/parts', { 'a.txt': 'a' }, ...PUBLIC);
  await work.change({ 'secret.stp': PART });
  const pinned = `${url}/ann/parts/at/${(await work.git('rev-parse', 'HEAD')).stdout.trim()}/secret.stp`;
  await repository('bob/job', { 'uses.stp': using(pinned) }, ...PUBLIC);
  await work.git('push', '--force', work.to, 'HEAD~:refs/heads/main');

  const page = await visit('/ann/parts/-/settings', ann);
  const purge = panel(page, 'Purge');
  await button(purge, 'List what would go').click();
  await shows(purge, 'bob/job/at/main/uses.stp');
  await expectAccessible(page);
  expect((await fetch(pinned)).status).toBe(200);
  await purge.getByRole('checkbox').check();
  await button(purge, 'Purge').click();
  await shows(purge, 'Purged 1 commit');
  expect((await fetch(pinned)).status).toBe(404);
});
