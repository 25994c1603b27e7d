import { expect, test } from 'vitest';
import { folderWith, model, scripted } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';
import { SHOP, schema } from '../../support/schemas.ts';
import { document } from '../../support/xml.ts';

const onDisk = folderWith({ 'disk.exp': schema('ENTITY washer; END_ENTITY;').replace(' s;', ' disk;') });
const { api, ann, bob, repository, commit } = await hosting({
  schemaRepository: 'bob/schemas',
  schemas: [onDisk.path],
  limits: { scriptMs: 30_000 },
});
await repository('bob/schemas', { 'iso/shop.exp': SHOP });

const centre = (data = "POINT('',(1.,2.))") => model({ anchors: '<at>=#1;', data: `#1=${data};` });
const hole = (width = '1.', file = 'centre.stp') =>
  model({ references: `#1=<${file}#at>;`, data: `#2=HOLE('',#1,${width},$);` });
const codes = (list) => list.map(({ severity, code }) => `${severity} ${code}`);
const audit = async (name) => (await api(ann, `POST repos/${name}/audits?wait=1`)).body;

test("schemas come from the file's revision, then the operator's repository, private or not, then the operator's folder", async () => {
  const { at, change } = await repository(
    'ann/sources',
    {
      'a.stp': centre('WASHER()'),
      'b.stp': centre('WASHER()').replace("'S'", "'DISK'"),
      'c.stp': centre().replace("'S'", "'NONE'"),
    },
    ...PUBLIC,
  );
  const check = async (path) => codes((await api(undefined, `check?uri=${at(path)}`)).body.diagnostics);
  expect([await check('a.stp'), await check('b.stp'), await check('c.stp')]).toEqual([
    ['error unknown-entity'],
    [],
    ['warning no-schema'],
  ]);
  await change({ 'own.exp': schema('ENTITY washer; END_ENTITY;') });
  expect([await check('a.stp'), (await audit('ann/sources')).conformance]).toEqual([[], 'partly checked']);
  expect((await api(undefined, 'repos/bob/schemas')).status).toBe(404);
});

test('findings are warnings in audits and proposals until the repository enforces them', async () => {
  const { change, git } = await repository('ann/shop', { 'centre.stp': centre(), 'hole.stp': hole('-1.') });
  expect(await audit('ann/shop')).toMatchObject({
    ok: true,
    conformance: 'checked',
    diagnostics: [{ severity: 'warning', code: 'where-rule', line: 11 }],
  });
  const base = (await git('rev-parse', 'HEAD')).stdout.trim();
  const proposed = (
    await commit(ann, 'ann/shop', { 'centre.stp': centre('RACK(())') }, { propose: true, base })
  ).body;
  const preview = async () => (await api(ann, 'repos/ann/shop/proposals/1/check')).body.conformance;
  expect(await preview()).toMatchObject([{ severity: 'warning', code: 'link-type', file: 'hole.stp' }]);

  await api(ann, 'PUT repos/ann/shop/enforcement', { enforces: 'structure' });
  expect([codes(await preview()), (await audit('ann/shop')).ok]).toEqual([['error link-type'], true]);
  expect((await api(ann, 'repos/ann/shop/proposals/1/merge', { head: proposed.commit })).status).toBe(422);
  expect((await change({ 'centre.stp': centre('RACK(())') })).said[0]).toMatch(
    /^hole.stp:11: error: .*centre.stp#1 \(RACK\).*\[link-type\]/,
  );
  expect(await change({ 'other.stp': hole('-2.') })).toEqual({ code: 0, said: [] });

  await api(ann, 'PUT repos/ann/shop/enforcement', { enforces: 'rules' });
  expect((await audit('ann/shop')).ok).toBe(false);
  expect((await change({ 'third.stp': hole('-3.') })).said[0]).toMatch(
    /^third.stp:11: error: .*size.positive/,
  );
  // What was wrong before, in files that do not change, is not this push's doing.
  expect(await change({ 'centre.stp': centre("POINT('',(3.,4.))") })).toEqual({ code: 0, said: [] });
  expect((await change({ 'third.stp': hole('-3.') }, ...ALLOW_BROKEN)).code).toBe(0);
  expect((await change({ 'own.exp': schema('nonsense'), 'fourth.stp': hole() })).said[0]).toMatch(
    /^own.exp:2: error: .*\[bad-schema\]/,
  );
});

test('unrelated models are not judged as one', async () => {
  const plate = model({ data: "#1=PLATE('abc',());" });
  await repository('ann/twins', { 'a.stp': plate, 'b.stp': plate });
  expect((await audit('ann/twins')).diagnostics).toEqual([]);
});

test('the type of a private instance reaches no one who may not read it', async () => {
  const secret = await repository('ann/secret', { 'centre.stp': centre('RACK(())') });
  const { at } = await repository('ann/door', { 'hole.stp': hole('1.', secret.at('centre.stp')) }, ...PUBLIC);
  const { id } = await audit('ann/door');
  for (const route of [`check?uri=${at('hole.stp')}`, `repos/ann/door/audits/${id}`]) {
    const shown = async (account) => JSON.stringify((await api(account, route)).body).includes('RACK');
    expect([await shown(ann), await shown(bob)]).toEqual([true, false]);
  }
});

test('the instance browser and scripts have attribute names', async () => {
  const source =
    'function f() { const it = this.it.$value.valueOf(); return [it.attributes.at, it.parts[0].attributes]; }';
  const { at } = await repository('ann/names', {
    'a.stp': scripted(source, { anchors: '<it>=#1;', data: "#1=(ITEM('p')POINT((1.,2.)));" }),
  });
  expect((await api(ann, `attributes?uri=${at('a.stp')}`)).body).toEqual({
    schema: 'S',
    types: { 'ITEM+POINT': [['name'], ['at']] },
  });
  expect((await api(ann, 'run', { uri: at('a.stp'), function: 'f' })).body.result).toEqual([
    [1, 2],
    { name: 'p' },
  ]);
});

test('XML is a model like any other', async () => {
  const xml = (id) =>
    document(`<Hole id="${id}"><name/><width>1.</width><centre href="centre.stp#id-1"/></Hole>`, {
      resources: ['centre.stp'],
    });
  const { at, change } = await repository('ann/xml', {
    'centre.stp': centre(),
    'hole.xml': xml('bore'),
    'plate.stp': model({ references: '#1=<hole.xml#bore>;', data: "#2=PLATE('abc',(#1));" }),
    'pom.xml': '<project><unclosed></project>',
  });
  expect((await api(ann, `resolve?uri=${at('hole.xml')}%23bore`)).body).toMatchObject({
    type: 'HOLE',
    parameters: ['', {}, 1, null],
  });
  expect((await api(ann, `backlinks?uri=${at('centre.stp')}`)).body.backlinks).toMatchObject([
    { uri: at('hole.xml'), line: 4 },
  ]);
  expect((await api(ann, `flatten?uri=${at('plate.stp')}`)).body).toContain("=HOLE('',#3,1.,$);");
  expect((await api(ann, `source?uri=${at('hole.xml')}`)).body.lines[0]).toBe('<d>');
  expect((await change({ 'hole.xml': xml('renamed') })).said[0]).toMatch(/^plate.stp.*no-anchor/);
  expect((await change({ 'centre.stp': null })).said[0]).toMatch(/^hole.xml:4.*no-file/);
  expect(await audit('ann/xml')).toMatchObject({ conformance: 'checked', diagnostics: [] });
});
