import { expect } from 'vitest';
import { button, expectAccessible, field, follow, panel, shows } from '../../support/site.ts';

/**
 * A user makes an organisation with a member and a repository, and the admin makes, disables and removes accounts.
 * `server` is a `site()`, and `page` is one of its pages. It uses accounts of its own.
 */
export async function peopleJourney({ page, server }) {
  const { url, api, admin } = server;
  const open = async (address, { token }) => {
    await page.context().clearCookies();
    await page.request.post(`${url}/api/v1/session`, { data: { token } });
    await page.goto(url + address);
  };
  const [founder, leaver] = [
    (await api(admin, 'users', { name: 'founder' })).body,
    (await api(admin, 'users', { name: 'leaver' })).body,
  ];

  await open('/founder', founder);
  await follow(panel(page, 'Your organisations'), 'New organisation');
  await field(page, 'Name').fill('gearworks');
  await button(page, 'Create').click();
  const members = panel(page, 'Members');
  await field(members, 'User').fill('leaver');
  await field(members, 'Role').selectOption('write');
  await button(members, 'Give the role').click();
  await button(members, 'Remove leaver').waitFor();
  await expectAccessible(page);
  await follow(page, 'New repository');
  expect(await field(page, 'Owner').inputValue()).toBe('gearworks');
  await field(page, 'Name').fill('gears');
  await button(page, 'Create').click();
  await page.waitForURL(`${url}/gearworks/gears`);

  await open('/gearworks', leaver);
  await shows(page, 'You can write');
  page.once('dialog', (question) => question.accept());
  await button(members, 'Leave').click();
  await shows(page, 'You are in none.');

  await open('/', admin);
  await follow(page, 'Admin');
  await field(panel(page, 'New account'), 'Name').fill('joiner');
  await button(page, 'Make the account').click();
  const link = await field(page, 'Link for joiner').inputValue();
  await expectAccessible(page);
  await button(page, 'Manage leaver').click();
  const dialog = page.getByRole('dialog');
  await button(dialog, 'Disable').click();
  await button(dialog, 'Enable').waitFor();
  expect((await api(leaver, 'user')).status).toBe(401);
  await expectAccessible(page);
  await field(dialog, 'To remove the account, type its name').fill('leaver');
  await button(dialog, 'Remove for good').click();
  await button(page, 'Manage leaver').waitFor({ state: 'detached' });

  await page.context().clearCookies();
  await page.goto(link);
  await field(page, 'New password').fill('correct horse');
  await expectAccessible(page);
  await button(page, 'Set the password').click();
  await page.getByRole('link', { name: 'joiner', exact: true }).waitFor();
}
