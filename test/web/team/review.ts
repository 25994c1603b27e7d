import { expect } from 'vitest';
import { button, expectAccessible, field, follow, panel, shows } from '../../support/site.ts';

/** An owner protects a branch, a writer proposes and asks, the owner approves and merges, and the log tells of it. */
export async function reviewJourney({ page, server }) {
  const { url, api, commit, repository, visit, ann, bob } = server;
  const home = `${url}/ann/reviewed`;
  await repository('ann/reviewed', { 'notes/a.txt': 'a' });
  await api(ann, 'PUT repos/ann/reviewed/collaborators/bob', { access: 'write' });
  await page.request.post(`${url}/api/v1/session`, { data: { token: ann.token } });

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
}
