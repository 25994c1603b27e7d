import { expect, test } from 'vitest';
import { DAMAGE, folderOf } from '../support/damage.ts';
import { PART, using } from '../support/folder.ts';
import { eventually, PUBLIC } from '../support/hosting.ts';
import { request } from '../support/programs.ts';
import { button, expectAccessible, panel, shows, site } from '../support/site.ts';

const { visit, repository, url, ann, places, expectAnswers } = await site({ demo: false });

test('the owner sees which links a purge would break, and then purges', async () => {
  const work = await repository('ann/parts', { 'a.txt': 'a' }, ...PUBLIC);
  await work.change({ 'secret.stp': PART });
  const pinned = `${url}/ann/parts/at/${(await work.git('rev-parse', 'HEAD')).stdout.trim()}/secret.stp`;
  await repository('bob/job', { 'uses.stp': using(pinned) }, ...PUBLIC);
  await repository('bob/lost', { 'uses.stp': using(pinned) }, ...PUBLIC);
  DAMAGE['bad-branch'](await folderOf(places, 'bob/lost'));
  await request(url, ann, '/ann/parts.git/info/lfs/locks', { path: 'secret.stp' });
  await work.git('push', '--force', work.to, 'HEAD~:refs/heads/main');

  const page = await visit('/ann/parts/-/settings', ann);
  const purge = panel(page, 'Purge');
  await button(purge, 'List what would go').click();
  await shows(purge, 'bob/job/at/main/uses.stp');
  await shows(purge, 'bob/lost is damaged');
  await shows(purge, 'Locks that would go');
  await expectAccessible(page);
  expect((await fetch(pinned)).status).toBe(200);
  await purge.getByRole('checkbox').check();
  await button(purge, 'Purge').click();
  await shows(purge, 'Purged 1 commit');
  expect((await fetch(pinned)).status).toBe(404);
});

test('the owner changes the default branch, after seeing the link that this breaks', async () => {
  const work = await repository('ann/kit', { 'part.stp': PART }, ...PUBLIC);
  await work.git('switch', '--create', 'next');
  await work.change({ 'part.stp': null, 'a.txt': 'a' });
  await repository('bob/user', { 'uses.stp': using(`${url}/ann/kit/at/HEAD/part.stp`) }, ...PUBLIC);

  const choice = panel(await visit('/ann/kit/-/settings', ann), 'Default branch');
  await choice.getByRole('combobox').selectOption('next');
  await button(choice, 'Make it the default').click();
  await shows(choice, 'bob/user/at/main/uses.stp');
  expectAnswers(422);
  await choice.getByRole('checkbox').check();
  await button(choice, 'Make it the default').click();
  await eventually(async () => expect((await fetch(`${url}/ann/kit/at/HEAD/a.txt`)).status).toBe(200));
});
