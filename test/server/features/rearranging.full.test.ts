import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { withoutVersion } from '../../../server/features/changes/version-marks.ts';
import { edited, machine, stepExport } from '../../support/designs.ts';
import { model, PART, using } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';

const { api, upload, repository, url, ann, bob } = await hosting();
const pin = (address, text) =>
  `('${address}',$,${text ? `'${createHash('sha256').update(text).digest('base64')}'` : '$'})`;
const listing = (...pins) => `SCHEMA_POPULATION((${pins.join(',\n')}));`;

async function hosted(name, files) {
  const work = await repository(`ann/${name}`, files, ...PUBLIC);
  const commit = (changes, more = {}, account = ann) =>
    api(account, `repos/ann/${name}/commits`, { message: 'Change', base: 'main', files: changes, ...more });
  return {
    ...work,
    commit,
    read: async (path) => {
      const { status, body } = await request(url, ann, `/ann/${name}/at/main/${path}`);
      return status === 200 ? body : status;
    },
    send: async (path, text, file = {}) =>
      commit([{ path, upload: (await upload(ann, path, text)).id, ...file }]),
    ways: async (path) => (await api(ann, `repos/ann/${name}/upload-ways`, { paths: [path] })).body.files[0],
    restore: (body) => api(ann, `repos/ann/${name}/restore`, body),
  };
}

describe('moving', () => {
  test('rewrites every kind of link and the digests that follow, and no other byte', async () => {
    const userOf = (part, script, picture) =>
      model({
        header: `!SCRIPT_REFERENCE('${script}',$);`,
        anchors: `<part>=<${part}#part>;\n/* kept */ <odd> = 1 ;<own>=#2{picture:<${picture}>};`,
        references: `#1=<${part}#part>;`,
        data: '#2 = USES( #1 );',
      });
    const user = userOf('lib/part.stp', 'lib/s.js', 'lib/a.png');
    const lock = model({ header: listing(pin('user.stp', user)) });
    const work = await hosted('moves', {
      'lib/part.stp': PART,
      'lib/s.js': 'function f() {}',
      'lib/a.png': 'picture',
      'lib/inner.stp': using('./part.stp'),
      'lib/outward.stp': using('../user.stp'),
      'user.stp': user,
      'lock.stp': lock,
      'outer-lock.stp': model({ header: listing(pin('lock.stp', lock)) }),
      'whole.stp': using(`${url}/ann/moves/at/main/lib/part.stp`),
    });
    const { status, body } = await work.commit([{ path: 'lib', moveTo: 'new/ü b' }]);
    expect([status, body.relinked?.sort()]).toEqual([
      201,
      ['lock.stp', 'new/ü b/outward.stp', 'outer-lock.stp', 'user.stp', 'whole.stp'],
    ]);
    const moved = 'new/%C3%BC%20b';
    expect(await work.read('user.stp')).toBe(userOf(`${moved}/part.stp`, `${moved}/s.js`, `${moved}/a.png`));
    expect(await work.read(`${moved}/inner.stp`)).toBe(using('./part.stp'));
    expect(await work.read(`${moved}/outward.stp`)).toBe(using('../../user.stp'));
    expect(await work.read('whole.stp')).toBe(using(work.at(`${moved}/part.stp`)));
    expect(await work.read('outer-lock.stp')).toContain(pin('lock.stp', await work.read('lock.stp')));
    expect(await work.read('lock.stp')).toContain(pin('user.stp', await work.read('user.stp')));
    expect(await work.read('lib/part.stp')).toBe(404);
  });

  test('lists signed files and other repositories beforehand, and breaks neither unasked', async () => {
    const signed = `${model({ anchors: '<own>=1{picture:<a.png>};' })}SIGNATURE\nAAAA\nENDSEC;\n`;
    const work = await hosted('guarded', { 'part.stp': PART, 'a.png': 'picture' });
    await work.change({ 'signed.stp': signed }, '-o', 'allow-broken');
    const other = await repository('bob/user', { 'user.stp': using(work.at('part.stp')) }, ...PUBLIC);
    const moves = [
      { path: 'part.stp', moveTo: 'p.stp' },
      { path: 'a.png', moveTo: 'b.png' },
    ];
    const { body } = await work.commit(moves, { dryRun: true }, bob);
    expect(body.commit).toBe(null);
    expect(body.faults.map(({ code, file }) => [code, file])).toEqual([
      ['signed', 'signed.stp'],
      ['no-file', other.at('user.stp')],
    ]);
    for (const move of moves) expect((await work.commit([move])).body.code).toBe('would-break');
    expect((await work.commit([moves[1]], { propose: true }, bob)).body.code).toBe('would-break');
    const removal = await work.commit([{ path: 'a.png', remove: true, unlist: true }], { dryRun: true });
    expect(removal.body.faults).toMatchObject([{ code: 'no-file', file: 'signed.stp' }]);
    await work.commit([moves[1]], { dropSignatures: true });
    expect(await work.read('signed.stp')).toBe(model({ anchors: '<own>=1{picture:<b.png>};' }));
  });

  test('names the line of a link that a removal would break', async () => {
    const user = model({ references: '#1=<other.stp#part>;\n#2=<part.stp#part>;' });
    const work = await hosted('lines', { 'part.stp': PART, 'other.stp': PART, 'user.stp': user });
    const { body } = await work.commit([{ path: 'part.stp', remove: true, unlist: true }]);
    const line = user.split('\n').findIndex((text) => text.includes('part.stp')) + 1;
    expect(body.faults).toMatchObject([{ file: 'user.stp', line }]);
  });

  test('refuses what would make no sense', async () => {
    const work = await hosted('senseless', {
      '.gitattributes': 'jp/* encoding=shift_jis\n',
      'jp/a.stp': PART,
    });
    await work.send('m.stp', stepExport(machine()), { as: 'split' });
    expect((await work.send('m/arm.stp', stepExport(machine()), { as: 'split', into: 'm' })).body.code).toBe(
      'same-file',
    );
    for (const [path, moveTo, code] of [
      ['m/arm.stp', 'arm.stp', 'piece-of-model'],
      ['m/ISO-10303.p21', 'm/top.p21', 'piece-of-model'],
      ['m', 'm/inner', 'invalid-path'],
      ['m', '../out', 'invalid-path'],
      ['m', 'jp', 'exists'],
      ['absent', 'there', 'no-file'],
      ['jp/a.stp', 'a.stp', 'invalid-path'],
    ])
      expect([path, moveTo, (await work.commit([{ path, moveTo }])).body.code]).toEqual([path, moveTo, code]);
  });
});

test('a removed folder leaves the lists that name it, and old versions come back', async () => {
  const master = (...pins) => model({ header: listing(...pins) });
  const work = await hosted('removals', {
    'notes/a.stp': PART,
    'notes/deep/b.txt': 'first',
    'part.stp': PART,
    'user.stp': using('part.stp'),
    'all.stp': master(pin('notes/a.stp'), pin('part.stp')),
  });
  const first = (await api(ann, 'repos/ann/removals/commits')).body.commits[0].id;
  await work.change({ 'notes/deep/b.txt': 'second', 'notes/c.txt': 'later' });
  expect((await work.commit([{ path: 'part.stp', remove: true, unlist: true }])).body.code).toBe(
    'would-break',
  );
  expect((await work.commit([{ path: 'notes', remove: true, unlist: true }])).body.relinked).toEqual([
    'all.stp',
  ]);
  expect([await work.read('notes/c.txt'), (await work.read('all.stp')).includes('notes')]).toEqual([
    404,
    false,
  ]);

  await work.restore({ path: 'notes' });
  expect(await work.read('notes/deep/b.txt')).toBe('second');
  await work.restore({ path: 'notes', from: first });
  expect([await work.read('notes/deep/b.txt'), await work.read('notes/c.txt')]).toEqual(['first', 404]);
  expect((await work.restore({ path: 'notes/c.txt', from: first })).body.code).toBe('no-file');
  expect((await work.restore({ path: 'never.stp' })).body.code).toBe('no-file');
});

describe('a new revision', () => {
  const withArm = (length) =>
    edited(machine, ({ parts }) => Object.assign(parts.arm, { size: [length, 10, 10] }));
  const again = { as: 'again' };

  test('is split, exposed or checked in as before, also under a new version and after a move', async () => {
    const work = await hosted('again', { 'README.md': '' });
    await work.send('rig_v1.stp', stepExport(machine()), { as: 'split' });
    await work.commit([{ path: 'rig_v1', moveTo: 'models/rig' }]);
    expect((await work.send('rig_v2.stp', stepExport(withArm(90)), again)).body.paths).toContain(
      'models/rig/arm.stp',
    );
    expect(await work.read('rig_v2.stp')).toBe(404);

    await work.send('saved.stp', stepExport(withArm(91).parts.arm), { checkin: 'models/rig#arm' });
    await work.commit([{ path: 'models', moveTo: 'cad' }]);
    const checkedIn = await work.send('saved (1).stp', stepExport(withArm(92).parts.arm), again);
    expect(checkedIn.body.paths).toContain('cad/rig/arm.stp');

    await work.send('kit-revA.stp', stepExport(machine()), { as: 'expose' });
    const exposed = await work.send('kit-revB.stp', stepExport(withArm(90)), again);
    expect(exposed.body.paths.sort()).toEqual(['kit-revA.interface.p21', 'kit-revB.stp']);
    expect(await work.read('kit-revA.interface.p21')).not.toContain('kit-revA.stp');

    await work.send('both.stp', stepExport(machine()), { as: 'split', keep: true });
    const both = await work.send('both.stp', stepExport(withArm(90)), again);
    expect(both.body.paths).toEqual(expect.arrayContaining(['both.stp', 'both/arm.stp']));

    await work.send('rig_v7.stp', stepExport(machine()), { as: 'split' });
    expect(await work.ways('rig_v8.stp')).toMatchObject({ isSure: false, ways: [{}, {}] });
    expect((await work.send('rig_v8.stp', PART, again)).body.code).toBe('invalid-request');
    expect(await work.ways('rig_v7.stp')).toMatchObject({ isSure: true, ways: [{ into: 'rig_v7' }, {}] });
    for (const path of ['rig_v7.ifc', 'old/rig_v7.stp', 'rig-2.stp'])
      expect((await work.ways(path)).ways).toEqual([]);
  });

  test('is known by a version, but not by a size or a bare number', () => {
    const versions = [
      'a_v2',
      'a v1.10',
      'a-revB',
      'a_Rev_c',
      'a REV 03',
      'a (2)',
      'a_2026-03-01',
      'a_20260301_v3 (1)',
    ];
    expect(new Set(versions.map(withoutVersion))).toEqual(new Set(['a']));
    const others = [
      'bolt_M8',
      'part-2',
      'plate_10',
      'a_r5',
      'v2',
      'a_revs',
      'a_review',
      'dev2',
      'a_20269999',
    ];
    expect(others.map(withoutVersion)).toEqual(others);
  });
});
