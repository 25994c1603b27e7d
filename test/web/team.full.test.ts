/** The pages with which a team runs its work. */
import { expect, test } from 'vitest';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { PART, using } from '../support/folder.ts';
import { mailbox } from '../support/mailbox.ts';
import { button, expectAccessible, field, follow, panel, shows, site } from '../support/site.ts';

const box = await mailbox();
const { url, api, commit, repository, visit, places, admin, ann, bob } = await site({
  ...box.settings,
  demo: false,
});

const signIn = (page, { token }) =>
  page.request.post(`${url}/api/v1/session`, { data: { token }, headers: { origin: url } });

test('a user makes an organisation, and the admin makes, disables and removes accounts', async () => {
  const page = await visit('/');
  const open = async (address, account) => {
    await page.context().clearCookies();
    await signIn(page, account);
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
});

test('a repository is renamed, archived, deleted, brought back and transferred', async () => {
  const page = await visit('/');
  const [giver, taker] = [await addUser(places, 'lea'), await addUser(places, 'leo')];
  await api(giver, 'repos', { name: 'bolts', public: true });
  await commit(giver, 'lea/bolts', { 'part.stp': PART, 'notes/a.txt': 'a' });
  await api(taker, 'repos', { name: 'frame', public: true });
  await commit(taker, 'leo/frame', { 'uses.stp': using(`${url}/lea/bolts/at/main/part.stp`) });

  await signIn(page, giver);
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

  await signIn(page, taker);
  await page.goto(`${url}/leo`);
  await shows(page, 'lea/fasteners is offered to you');
  await expectAccessible(page);
  await button(page, 'Accept').click();
  await page.waitForURL('**/leo/fasteners');

  await signIn(page, admin);
  await page.goto(`${url}/-/storage/leo`);
  await field(page, 'Gigabytes').fill('2');
  await button(page, 'Set the quota').click();
  await shows(page, 'of 2.0 GB used');
  await expectAccessible(page);
});

test('a protected branch changes by an approved proposal, and the log tells of it', async () => {
  const page = await visit('/');
  const home = `${url}/ann/reviewed`;
  await repository('ann/reviewed', { 'notes/a.txt': 'a' });
  await api(ann, 'PUT repos/ann/reviewed/collaborators/bob', { access: 'write' });
  await signIn(page, ann);

  await page.goto(`${home}/-/settings`);
  await page.getByRole('checkbox', { name: 'Protect main.' }).check();
  await button(page, 'Save the protection').click();
  const owners = panel(page, 'Owners of paths');
  await field(owners, 'Path').fill('notes/');
  await field(owners, 'Owners').fill('ann');
  await button(owners, 'Set the owners').click();
  await button(owners, 'Remove the owners of notes/').waitFor();
  await expectAccessible(page);

  // The writer is offered a proposal where there would be a commit.
  const author = await visit(`${home}/-/upload`, bob);
  await button(author, 'Propose').waitFor();
  expect(await button(author, 'Commit to main').count()).toBe(0);
  await commit(bob, 'ann/reviewed', { 'notes/b.txt': 'b' }, { propose: true });
  await author.goto(`${home}/-/proposals/1`);
  await shows(author, 'It cannot be merged yet');
  await shows(panel(author, 'Reviews'), 'A change to notes/b.txt needs the approval of ann.');
  expect([await button(author, 'Merge').isDisabled(), await button(author, 'Approve').count()]).toEqual([
    true,
    0,
  ]);
  await field(author, 'Reviewer').fill('ann');
  await button(author, 'Ask for a review').click();
  await shows(author, 'Asked for a review');
  await expectAccessible(author);
  await author.close();

  await page.goto(`${home}/-/proposals/1`);
  await button(page, 'Approve').click();
  await shows(panel(page, 'Reviews'), 'needs 1 approval, and has 1.');
  await button(page, 'Merge').click();
  await page.getByText('merged', { exact: true }).waitFor();

  await follow(page, 'Log');
  const newest = panel(page, 'Log').getByRole('row').nth(1);
  expect(await newest.innerText()).toMatch(/ann\s+branch main\s+proposal 1/);
  await follow(panel(page, 'Log'), 'settings');
  await shows(panel(page, 'Log'), 'notes/: ann');
  await expectAccessible(page);
});

test('a user verifies an address, reads notifications and resets a password by mail', async () => {
  const page = await visit('/');
  const reader = await addUser(places, 'mia');
  await api(reader, 'repos', { name: 'drawings', public: true });
  await commit(reader, 'mia/drawings', { 'a.txt': '' });
  await signIn(page, reader);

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
});
