import { expect, test } from 'vitest';
import { defaultSource, Resolver } from '../../../model/index.ts';
import { openInstallation, using as withStores } from '../../../storage/installation/open.ts';
import { folderWith, model } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';

const { repository, api, ann, places, stop, start } = await hosting();
const MIXED = '3f2B8c1E-7a44-4D0e-9b6F-0c5d2E8a1b37';
const [LOWER, UPPER] = [MIXED.toLowerCase(), MIXED.toUpperCase()];
const named = (uuid) => model({ anchors: `<${uuid}>=#1;`, data: '#1=WASHER();' });
const using = (address) => model({ references: `#1=<${address}>;`, data: '#2=USES(#1);' });

const parts = await repository('ann/parts', { 'washer.stp': named(MIXED), 'keep.txt': '' }, ...PUBLIC);
const user = await repository('bob/user', { 'a.stp': using(`#${UPPER}`) }, ...PUBLIC);

async function expectLinked() {
  const ask = async (route, uri) => (await api(ann, `${route}?uri=${encodeURIComponent(uri)}`)).body;
  expect(await ask('resolve', user.at('a.stp#1'))).toMatchObject({ type: 'WASHER' });
  expect(await new Resolver({ source: defaultSource() }).resolve(user.at('a.stp#1'))).toMatchObject({
    type: 'WASHER',
  });
  for (const hash of ['', `#${LOWER}`])
    expect((await ask('backlinks', parts.at(`washer.stp${hash}`))).backlinks).toMatchObject([
      { uri: user.at('a.stp'), anchor: UPPER },
    ]);
  expect((await parts.change({ 'washer.stp': null })).said[0]).toMatch(
    /a\.stp:8: error: washer\.stp no longer/,
  );
}

test('a UUID is found, listed and guarded in any case', expectLinked);

test('so is one whose rows are stored as it was written', async () => {
  await stop();
  await withStores(openInstallation(places), async ({ catalog }) => {
    await catalog.updateTable('registry').set({ uuid: MIXED }).execute();
    await catalog.updateTable('links').set({ path: UPPER }).execute();
  });
  await start();
  await expectLinked();
});

test('a UUID may change its case, and is a rival in any', async () => {
  expect(await parts.change({ 'washer.stp': named(LOWER) })).toEqual({ code: 0, said: [] });
  expect((await user.change({ 'rival.stp': named(UPPER) })).said).toEqual([
    expect.stringContaining('[rival-uuid]'),
  ]);
});

test('in a file, the exact spelling comes first, two others are not chosen among, and other names keep their case', async () => {
  const { uri } = folderWith({
    'one.stp': model({ anchors: `<${LOWER}>=#1;<own>=<#${UPPER}>;`, data: '#1=A();' }),
    'two.stp': model({ anchors: `<${LOWER}>=#1;<${UPPER}>=#2;`, data: '#1=A();#2=B();' }),
  });
  const resolver = new Resolver({ source: defaultSource() });
  const resolve = (file, anchor) => resolver.resolve(`${uri(file)}#${anchor}`);
  expect([
    await resolve('one.stp', 'own'),
    await resolve('one.stp', 'OWN'),
    await resolve('two.stp', UPPER),
    await resolve('two.stp', MIXED),
  ]).toMatchObject([{ type: 'A' }, { reason: 'no-anchor' }, { type: 'B' }, { reason: 'no-anchor' }]);
});
