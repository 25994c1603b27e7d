import { expect } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { PART, using } from '../../support/folder.ts';
import { button, expectAccessible, field, follow, panel, shows } from '../../support/site.ts';

/** Renames, archives, deletes, brings back and transfers a repository, and sets a quota. */
export async function lifeJourney({ page, server }) {
  const { api, commit, places, url, admin } = server;
  const [giver, taker] = [await addUser(places, 'lea'), await addUser(places, 'leo')];
  const signIn = ({ token }) =>
    page.request.post(`${url}/api/v1/session`, { data: { token }, headers: { origin: url } });
  await api(giver, 'repos', { name: 'bolts', public: true });
  await commit(giver, 'lea/bolts', { 'part.stp': PART, 'notes/a.txt': 'a' });
  await api(taker, 'repos', { name: 'frame', public: true });
  await commit(taker, 'leo/frame', { 'uses.stp': using(`${url}/lea/bolts/at/main/part.stp`) });

  await signIn(giver);
  await page.goto(`${url}/lea/bolts/-/settings`);
  await field(page, 'Repository name').fill('fasteners');
  await field(page, 'Description').fill('Bolts & <nuts>');
  await button(page, 'Save the name and description').click();
  await page.waitForURL('**/lea/fasteners/-/settings');
  await shows(page, 'It is also reached as lea/bolts');
  await page.goto(`${url}/lea/bolts/at/main/notes?from=0#here`);
  await page.waitForURL(`${url}/lea/fasteners/at/main/notes?from=0#here`);
  await shows(page, 'Bolts & <nuts>');

  await follow(page, 'Settings');
  await button(panel(page, 'Archive'), 'Archive').click();
  await shows(page, 'This repository is archived');
  await button(page, 'List who depends on it').click();
  await shows(panel(page, 'Delete'), 'leo/frame/at/main/uses.stp');
  await expectAccessible(page);
  await field(page, 'Type lea/fasteners to confirm').fill('lea/fasteners');
  await panel(page, 'Delete').getByRole('checkbox').check();
  await button(page, 'Delete this repository').click();
  await shows(panel(page, 'Deleted repositories'), 'fasteners');
  await expectAccessible(page);
  expect((await api(giver, 'repos/lea/bolts')).status).toBe(404);
  await button(page, 'Bring back fasteners').click();
  await follow(panel(page, 'Use'), 'fasteners');

  await follow(page, 'Settings');
  await button(panel(page, 'Archive'), 'Unarchive').click();
  await button(panel(page, 'Archive'), 'Archive').waitFor();
  await field(page, 'New owner').fill('leo');
  await panel(page, 'Transfer').getByRole('checkbox').check();
  await button(page, 'Transfer').click();
  await shows(page, 'It is offered to leo');

  await signIn(taker);
  await page.goto(`${url}/leo`);
  await shows(page, 'lea/fasteners is offered to you');
  await expectAccessible(page);
  await button(page, 'Accept').click();
  await page.waitForURL('**/leo/fasteners');

  await signIn(admin);
  await page.goto(`${url}/-/storage/leo`);
  await field(page, 'Gigabytes').fill('2');
  await button(page, 'Set the quota').click();
  await shows(page, 'of 2.0 GB used');
  await expectAccessible(page);
}
