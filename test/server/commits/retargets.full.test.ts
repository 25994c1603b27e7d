import { describe, expect, test } from 'vitest';
import { openInstallation, using as withStores } from '../../../storage/installation/open.ts';
import { AS1, assemblyOf, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { model } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { replacing, retitled, SOLID_BOLT, SOLID_NUT, splitFiles } from '../../support/namesakes.ts';

const { repository, api, commit, upload, ann, bob, url, places } = await hosting();
const using = (...addresses) =>
  model({
    references: addresses.map((address, at) => `#${at + 1}=<${address}>;`).join('\n'),
    data: '#90=USES(#1);',
  });
const audited = async (account, name) =>
  (await api(account, `POST repos/${name}/audits?wait=1`)).body.diagnostics.filter(
    ({ code }) => code !== 'target-changed',
  );
const baselinesInto = (name) =>
  withStores(openInstallation(places), ({ catalog }) =>
    catalog
      .selectFrom('link_baselines as b')
      .innerJoin('repositories as r', 'r.id', 'b.target_id')
      .select('b.path')
      .where('r.name', '=', name)
      .execute(),
  );
const QUIET = { code: 0, said: [] };

const EXPORT = assemblyOf([{ title: 'pin' }, { title: 'plate', size: 9, at: 5 }]);
const face = (item, name = 'part') => model({ anchors: `<${name}>=${item};` });
const [PIN, PLATE] = [face('<export.stp#103>'), face('<export.stp#203>')];

describe('a fresh split over an earlier one', async () => {
  const [NUT, BOLT] = [await splitFiles(SOLID_NUT), await splitFiles(SOLID_BOLT)];
  const parts = await repository('ann/board', NUT, ...PUBLIC);
  const first = (await parts.git('rev-parse', 'HEAD')).stdout.trim();
  const links = [
    'solid.stp#solid',
    'ISO-10303.p21#solid',
    'solid.stp#solid_shape',
    'solid.stp#solid_wcs',
    'plate.stp#plate',
  ];
  const user = await repository(
    'bob/shown',
    {
      'a.stp': using(...links.map((link) => parts.at(`as1/${link}`))),
      'pinned.stp': using(`${url}/ann/board/at/${first}/as1/solid.stp#solid`),
    },
    ...PUBLIC,
  );
  await repository('bob/secret', { 'hidden.stp': using(parts.at('as1/solid.stp#solid')) });

  test('is accepted, with a warning for each link that means another part', async () => {
    const { code, said } = await parts.change(replacing(NUT, BOLT));
    expect(code).toBe(0);
    expect(said.map((line) => line.replace(/ meant .*/, '')).sort()).toEqual(
      [
        ...links.slice(0, 4).map((link, at) => `${user.at('a.stp')}:${at + 8}: warning: as1/${link}`),
        'as1/solid.stp:1: warning: 1 private file relies on this. as1/solid.stp#solid',
      ].sort(),
    );
    expect(said[0]).toMatch(
      /meant "SOLID" in "[\w-]+", and now means another part, "SOLID" in "nut-bolt-assembly".*\[retargeted\]$/,
    );
  });

  test("fails the dependents' audits until their files change", async () => {
    expect(await audited(bob, 'bob/shown')).toMatchObject(
      [8, 9, 10, 11].map((line) => ({
        severity: 'error',
        code: 'retargeted',
        uri: user.at('a.stp'),
        line,
        message: expect.stringContaining(first),
      })),
    );
    await user.change({ 'a.stp': using(parts.at('as1/solid.stp#solid')) });
    expect(await audited(bob, 'bob/shown')).toEqual([]);
    expect(await audited(bob, 'bob/secret')).toMatchObject([{ code: 'retargeted', new: true }]);
    expect(await audited(bob, 'bob/secret')).toMatchObject([{ code: 'retargeted', new: false }]);
  });

  test('is mended by putting the part back, which now affects only the file that accepted the other', async () => {
    const { said } = await parts.change(replacing(BOLT, NUT));
    expect(said).toEqual([expect.stringContaining(`${user.at('a.stp')}:8: warning`)]);
    expect(await audited(bob, 'bob/secret')).toEqual([]);
    expect(await baselinesInto('board')).toEqual([{ path: 'a.stp' }]);
  });
});

test('an edited part and a renamed part are the same parts', async () => {
  const { change } = await repository('ann/edited', {
    ...(await splitFiles(AS1)),
    'a.stp': using('as1/bolt.stp#bolt', 'as1/nut.stp#nut', 'as1/ISO-10303.p21#as1'),
  });
  expect(await change(await splitFiles(AS1, retitled(WITH_OTHER_BOLT, { nut: 'hex nut' })))).toEqual(QUIET);
  expect(await baselinesInto('edited')).toEqual([]);
});

test('an anchor that is opened, and later bound to another part, is noticed', async () => {
  const { change } = await repository('ann/opened', {
    'export.stp': EXPORT,
    'face.stp': PIN,
    'a.stp': using('face.stp#part'),
  });
  await change({ 'face.stp': face('$') });
  expect((await change({ 'face.stp': PLATE })).said).toEqual([
    expect.stringMatching(
      /^a\.stp:8: warning: face\.stp#part meant "pin" in "top", and now .* "plate" in "top"/,
    ),
  ]);
  expect(await audited(ann, 'ann/opened')).toMatchObject([{ code: 'retargeted' }]);
});

test('a link by UUID to an IFC object is followed too', async () => {
  const uuid = '5d1c7a52-3c1e-4b0a-9f6e-2a7b8c9d0e1f';
  const wall = (id, name) => `#${id}=IFCWALL('${String(id).repeat(22)}',$,'${name}',$,$,$,$,$,$);`;
  const house = (id) =>
    model({ anchors: `<${uuid}>=#${id};`, data: wall(1, 'North') + wall(2, 'South') }).replace(
      /FILE_SCHEMA\(.*?;/,
      "FILE_SCHEMA(('IFC4'));",
    );
  const { change } = await repository('ann/house', { 'house.ifc': house(1), 'a.stp': using(`#${uuid}`) });
  expect((await change({ 'house.ifc': house(2) })).said).toEqual([
    expect.stringMatching(/^a\.stp:8: .* meant IFCWALL "North", .* IFCWALL "South"/),
  ]);
});

test('a web commit, the check of a proposal and its merge all warn', async () => {
  const parts = await repository('ann/web', { 'export.stp': EXPORT, 'a.p21': PIN, 'b.p21': PIN }, ...PUBLIC);
  const user = await repository(
    'bob/web',
    { 'a.stp': using(parts.at('a.p21#part'), parts.at('b.p21#part')) },
    ...PUBLIC,
  );
  const warning = { severity: 'warning', code: 'retargeted' };
  const made = await commit(ann, 'ann/web', { 'a.p21': PLATE }, { base: 'main' });
  expect(made.body.diagnostics).toMatchObject([{ ...warning, path: user.at('a.stp'), line: 8 }]);

  const proposed = await commit(bob, 'ann/web', { 'b.p21': PLATE }, { base: 'main', propose: true });
  const faults = [{ ...warning, file: user.at('a.stp'), line: 9 }];
  expect((await api(ann, 'repos/ann/web/proposals/1/check')).body.faults).toMatchObject(faults);
  expect(await audited(bob, 'bob/web')).toMatchObject([{ line: 8 }]);
  const merged = await api(ann, 'repos/ann/web/proposals/1/merge', { head: proposed.body.commit });
  expect(merged.body.warnings).toMatchObject(faults);
  expect(await audited(bob, 'bob/web')).toMatchObject([{ line: 8 }, { line: 9 }]);
});

test('a purge forgets the baselines of its commits and of its files', async () => {
  const parts = await repository('ann/purged', { 'export.stp': EXPORT, 'face.stp': PIN }, ...PUBLIC);
  const files = { 'a.stp': using(parts.at('face.stp#part')) };
  const [user] = [await repository('bob/purged-user', files), await repository('bob/stays', files)];
  await parts.change({ 'face.stp': PLATE });
  const purge = async ({ git, to }, account, name) => {
    await git('checkout', '--orphan', 'anew');
    await git('commit', '-am', 'Start anew');
    await git('push', '--force', to, 'anew:main');
    const { plan } = (await api(account, `repos/${name}/purge`)).body;
    await api(account, `repos/${name}/purge`, { plan });
    return (await baselinesInto('purged')).length;
  };
  expect(await baselinesInto('purged')).toHaveLength(2);
  user.write({ 'a.stp': PIN.replace('<export.stp#103>', '$') });
  expect([await purge(user, bob, 'bob/purged-user'), await purge(parts, ann, 'ann/purged')]).toEqual([1, 0]);
});

test('a comparison that takes too long is left to audits, and only a used anchor starts one', async () => {
  const hasty = await hosting({ limits: { retargetMs: 1 } });
  const files = await splitFiles(AS1);
  const { change } = await hasty.repository('ann/slow', {
    ...files,
    'export.stp': EXPORT,
    'face.stp': PIN,
    'a.stp': using('face.stp#part', 'as1/ISO-10303.p21#nut'),
  });
  expect(await change(await splitFiles(AS1, WITH_OTHER_BOLT))).toEqual(QUIET);
  expect(await change({ 'face.stp': PLATE })).toEqual({
    code: 0,
    said: [expect.stringMatching(/^a\.stp:8: warning: .*retargetMs.*\[not-compared\]$/)],
  });
  const audit = await hasty.api(hasty.ann, 'POST repos/ann/slow/audits?wait=1');
  expect(audit.body).toMatchObject({ ok: false, diagnostics: [{ code: 'retargeted', line: 8 }] });
});

test.each([
  ['in git', {}],
  ['in Git LFS', { '.gitattributes': 'as1/* filter=lfs -text\n' }],
])('an upload keeps the names of an earlier split %s', async (where, attributes) => {
  const name = `ann/${where.replaceAll(' ', '-').toLowerCase()}`;
  const { at, git, to } = await repository(name, { 'README.md': 'Parts' });
  await commit(ann, name, { 'NOTES.md': 'None', ...attributes });
  const send = async (text) => {
    const files = [{ path: 'as1.stp', as: 'split', upload: (await upload(ann, 'as1.stp', text)).id }];
    return (await api(ann, `repos/${name}/commits`, { message: 'Split', base: 'main', files })).body;
  };
  await send(SOLID_NUT);
  await git('fetch', to, 'main');
  const stored = (await git('show', 'FETCH_HEAD:as1/solid.stp')).stdout;
  expect(stored.startsWith('version https://git-lfs')).toBe('.gitattributes' in attributes);
  const { paths, diagnostics } = await send(SOLID_BOLT);
  const [before, after] = [await splitFiles(SOLID_NUT), await splitFiles(SOLID_NUT, SOLID_BOLT)];
  expect(paths.sort()).toEqual(
    Object.keys(after)
      .filter((path) => after[path] !== before[path])
      .sort(),
  );
  expect(diagnostics).toEqual([]);
  const { nodes } = (await api(ann, `scene?uri=${at('as1')}`)).body;
  expect(['solid', 'bolt'].map((each) => nodes.find((node) => node.name === each).title)).toEqual([
    'nut',
    'SOLID',
  ]);
});

test("an upload shows the split's doubts", async () => {
  await repository('ann/doubts', { 'README.md': 'Parts' });
  const send = async (places) => {
    const text = assemblyOf(places.map((at) => ({ title: 'SOLID', size: at, at })));
    const files = [{ path: 'top.stp', as: 'split', upload: (await upload(ann, 'top.stp', text)).id }];
    return (await api(ann, 'repos/ann/doubts/commits', { message: 'Split', base: 'main', files })).body;
  };
  await send([1, 2]);
  const doubt = { severity: 'warning', code: 'uncertain-identity', path: 'top.stp' };
  expect((await send([30, 40])).diagnostics).toMatchObject([doubt, doubt]);
});

test('the diff route takes a tolerance, or is exact', async () => {
  const nudged = (by) => AS1.replace('(-10.,75.,60.)', `(-10.,${75 + by},60.)`);
  const { at } = await repository('ann/near', {
    'a.stp': AS1,
    'b.stp': nudged(0.005),
    'c.stp': nudged(1e-9),
  });
  const diff = (other, query) => api(ann, `diff?a=${at('a.stp')}&b=${at(other)}&${query}`);
  const verdicts = [
    diff('b.stp', ''),
    diff('b.stp', 'tolerance=0.01'),
    diff('c.stp', ''),
    diff('c.stp', 'exact=1'),
  ];
  expect((await Promise.all(verdicts)).map(({ body }) => body.same)).toEqual([false, true, true, false]);
  for (const query of ['tolerance=-1', 'tolerance=fine', 'tolerance=1&exact=1'])
    expect((await diff('b.stp', query)).body.code).toBe('invalid-request');
});
