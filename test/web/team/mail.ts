import { expect } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { button, expectAccessible, field, follow, panel, shows } from '../../support/site.ts';

/** `server` must have been started with the settings of the mailbox `box`. */
export async function mailJourney({ page, server, box }) {
  const { api, commit, places, url, bob } = server;
  const reader = await addUser(places, 'mia');
  await api(reader, 'repos', { name: 'drawings', public: true });
  await commit(reader, 'mia/drawings', { 'a.txt': '' });
  await page.request.post(`${url}/api/v1/session`, {
    data: { token: reader.token },
    headers: { origin: url },
  });

  await page.goto(`${url}/-/account`);
  await field(page, 'New address').fill('mia@example.com');
  await button(panel(page, 'Mail'), 'Send a link').click();
  await shows(page, 'To verify mia@example.com');
  await field(page, 'A new proposal, by mail').uncheck();
  await button(page, 'Save the choices').click();
  await shows(page, 'Your choices are saved');
  await expectAccessible(page);
  expect((await api(reader, 'user/notifications')).body.proposal).toEqual({ app: true, mail: false });

  await page.goto((await box.link('mia@example.com')).href);
  await button(page, 'Verify').click();
  await shows(page, 'Your mail goes to mia@example.com');
  await expectAccessible(page);

  for (const message of ['Wider', 'Taller'])
    await commit(bob, 'mia/drawings', { [message]: '' }, { propose: true, message });
  await page.goto(url);
  await follow(page, 'Notifications 2 unread');
  await panel(page, '2 unread').waitFor();
  await expectAccessible(page);
  await follow(page, 'bob opened proposal 1 of mia/drawings: Wider');
  await page.waitForURL(`${url}/mia/drawings/-/proposals/1`);
  await follow(page, 'Notifications 1 unread');
  await button(page, 'Mark all as read').click();
  await panel(page, '0 unread').waitFor();

  await page.context().clearCookies();
  await page.goto(`${url}/-/sign-in`);
  await follow(page, 'Forgot it?');
  await field(page, 'Name or mail address').fill('mia');
  await button(page, 'Send a link').click();
  await shows(page, 'a link is on its way');
  await expectAccessible(page);
  await page.goto((await box.link('mia@example.com')).href);
  await field(page, 'New password').fill('a new password');
  await button(page, 'Set the password').click();
  await page.getByRole('link', { name: 'mia', exact: true }).first().waitFor();
}
