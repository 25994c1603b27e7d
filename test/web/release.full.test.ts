import { test } from 'vitest';
import { partOf, pointsOf, randomFrom } from '../support/sealing.ts';
import { button, expectAccessible, follow, panel, shows, site } from '../support/site.ts';

const { visit, repository, ann } = await site({ demo: false });

test('one part is released from its row, and its page shows when that is withdrawn', async () => {
  const fragment = (seed) =>
    partOf(pointsOf(randomFrom(seed), 20)).replace('DATA;', 'ANCHOR;<p>=#3;<p_pds>=#4;ENDSEC;DATA;');
  const { at, git, to, change } = await repository('ann/rig', { 'p.stp': fragment(1) });
  const page = await visit(at('p.stp?tab=interface'), ann);
  await button(page, 'Release p').click();
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await page.waitForURL('**/releases/p.p21');
  await follow(page, 'Internals');
  await shows(panel(page, 'Anchors'), 'status: released');

  await git('pull', to, 'main');
  await change({ 'p.stp': fragment(2) });
  await page.reload();
  await shows(page, 'The release is withdrawn');
});
