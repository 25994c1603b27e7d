import { createHash } from 'node:crypto';
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { defaultSource, pack, population, Resolver, split } from '../../../model/index.ts';
import { AS1, flattened, resolver as offline } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { staticServer } from '../../support/static-server.ts';

const online = () => new Resolver({ source: defaultSource() });
const pin = (address, text) =>
  `SCHEMA_POPULATION((('${address}',$,'${createHash('sha256').update(text).digest('base64')}')));`;
const SCREW = model({ anchors: '<screw>=#1;', data: '#1=SCREW();' });
const host = await staticServer({ '/std/screw.stp': SCREW });
const PART = model({
  anchors: '<part>=#2;',
  references: `#1=<${host.url}/std/screw.stp#screw>;`,
  data: '#2=PART(#1);',
});
const folder = folderWith({
  'lib/ü part.stp': PART,
  'job/main.stp': model({
    header: pin('../lib/%C3%BC%20part.stp', PART),
    anchors:
      "<main>=#2{picture:<main.png>};<credentials>=${status:'released'};<a%20b>=<../lib/%C3%BC%20part.stp#part>;",
    references: '#1=<../lib/%C3%BC%20part.stp#part>;',
    data: '#2=MAIN(#1);',
  }),
  'job/main.png': Buffer.alloc(40, 1),
  'broken.stp': model({ references: '#1=<none.stp#x>;' }),
  'as1.stp': AS1,
});

async function packed(address, options?, resolver = online()) {
  const { files, chunks } = await pack(resolver, address, options);
  const bytes = await collect(chunks());
  return { files, bytes, uri: folderWith({ 'else/where.zip': bytes }).uri('else/where.zip') };
}

test('an archive forwards the anchors, keeps the layout, and leaves remote files remote', async () => {
  const { files, uri } = await packed(folder.uri('job/main.stp'), {}, offline());
  expect(files).toEqual(['ISO-10303.p21', 'job/main.png', 'job/main.stp', 'lib/ü part.stp']);
  expect(await offline().resolve(`${uri}#a%20b`)).toMatchObject({ type: 'PART' });
  expect((await offline().open(uri)).anchor('credentials')).toMatchObject({
    item: null,
    tags: { status: 'released' },
  });
  expect(await collect((await offline().open(`${uri}!/lib/%C3%BC%20part.stp`)).text.chunks())).toEqual(
    Buffer.from(PART),
  );
  expect(await population(online(), uri)).toMatchObject({ complete: true, instances: 3, diagnostics: [] });
});

test('with vendor it needs no network, and its digests still match', async () => {
  const { files, uri } = await packed(folder.uri('job/main.stp'), { vendor: true });
  expect(files.at(-1)).toMatch(/^vendor\/127\.0\.0\.1_\d+\/std\/screw\.stp$/);
  expect(await population(offline(), uri)).toMatchObject({
    complete: true,
    files: [{}, {}, { digest: 'match' }, { instances: 1 }],
  });
});

test("a split model's master stays the master, and packs to the same bytes at any time, from a ZIP too", async () => {
  const output = join(folder.path, 'as1');
  await split(offline(), folder.uri('as1.stp'), { output });
  const first = await packed(folder.uri('as1'));
  utimesSync(join(output, 'bolt.stp'), 1, 1);
  expect(first.files).toHaveLength(10);
  expect([(await packed(folder.uri('as1'))).bytes, (await packed(first.uri)).bytes]).toEqual([
    first.bytes,
    first.bytes,
  ]);
  expect(await flattened(first.uri)).toEqual(await flattened(folder.uri('as1')));
});

test('absolute local addresses, folders and archives are all brought inside', async () => {
  const inner = await packed(folder.uri('job/main.stp'), { vendor: true });
  folder.write({
    'kit.zip': inner.bytes,
    'dir/ISO-10303.p21': SCREW,
    'all.stp': model({
      header: pin('kit.zip', inner.bytes),
      references: `#1=<kit.zip#main>;#2=<${folder.uri('dir')}#screw>;`,
      data: '#3=ALL(#1,#2);',
    }),
  });
  const { uri } = await packed(folder.uri('all.stp'));
  const { files, ...verdict } = await population(offline(), uri);
  expect(verdict).toEqual({ complete: true, instances: 5, diagnostics: [] });
  expect(files.filter((file) => !file.uri.startsWith(uri))).toEqual([]);
});

test('an incomplete model is refused with the list', async () => {
  await expect(packed(folder.uri('broken.stp'))).rejects.toMatchObject({
    diagnostics: [{ code: 'no-file' }],
  });
  await expect(packed(folder.uri('job/main.stp'), { vendor: true }, offline())).rejects.toMatchObject({
    diagnostics: [{ code: 'unreachable' }],
  });
});

test('a missing script is refused like a missing fragment', async () => {
  const { uri } = folderWith({ 'a.stp': model({ header: "!SCRIPT_REFERENCE('gone.js',$);" }) });
  await expect(pack(offline(), uri('a.stp'))).rejects.toMatchObject({ diagnostics: [{ code: 'no-file' }] });
});
