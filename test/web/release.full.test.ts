import { expect, test } from 'vitest';
import { partOf, pointsOf, randomFrom } from '../support/sealing.ts';
import { button, expectAccessible, follow, panel, shows, site } from '../support/site.ts';

const { visit, repository, api, commit, url, ann } = await site({ demo: false });

test('one part is released from its row, and a proposal and its page show when that is withdrawn', async () => {
  const fragment = (seed) =>
    partOf(pointsOf(randomFrom(seed), 20)).replace('DATA;', 'ANCHOR;<p>=#3;<p_pds>=#4;ENDSEC;DATA;');
  const { at } = await repository('ann/rig', { 'p.stp': fragment(1) });
  const page = await visit(at('p.stp?tab=interface'), ann);
  await button(page, 'Release p').click();
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await page.waitForURL('**/releases/p.p21');
  await follow(page, 'Internals');
  await shows(panel(page, 'Anchors'), 'status: released');

  const base = (await api(ann, 'repos/ann/rig/tree')).body.commit;
  const propose = async (text) =>
    (await commit(ann, 'ann/rig', { 'p.stp': text }, { base, propose: true })).body.proposal;
  const [respelled, reshaped] = [await propose(`${fragment(1)}\n`), await propose(fragment(2))];
  expect((await api(ann, `repos/ann/rig/proposals/${respelled}/check`)).body.withdrawn).toEqual([]);
  await commit(ann, 'ann/rig', { 'notes.txt': 'The branch moves on.' }, { base });
  await page.goto(`${url}/ann/rig/-/proposals/${reshaped}`);
  await shows(page, 'main has changed since this proposal began');
  const warning = page.getByRole('alert').filter({ hasText: 'Merging withdraws 1 release' });
  await shows(warning, /releases\/p\.p21/);
  await button(page, 'Merge').click();
  await shows(page, 'It is merged into main');
  await page.goto(at('releases/p.p21?tab=interface'));
  await shows(page, 'The release is withdrawn');
});
