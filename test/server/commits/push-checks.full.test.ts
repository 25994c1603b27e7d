import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defaultSource, population, Resolver } from '../../../model/index.ts';
import { packaged } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';
import { staticServer } from '../../support/static-server.ts';

const remoteHost = await staticServer();
const { repository, api, ann, bob, url } = await hosting({ allowHosts: [remoteHost.host] });
const BOLT = model({ anchors: '<bolt>=#1;<spare>=#1;<size>=8;', data: '#1=BOLT();' });
const without = (anchor) => BOLT.replace(new RegExp(`<${anchor}>[^;]*;`), '');
const using = (address) => model({ references: `#1=<${address}>;`, data: '#2=USES(#1);' });
const pin = (address, text) =>
  `SCHEMA_POPULATION((('${address}',$,'${createHash('sha256').update(text).digest('base64')}')));`;
const refusedWith = (...patterns) => ({
  code: 1,
  said: [
    ...patterns.map((pattern) => expect.stringMatching(pattern)),
    expect.stringContaining('allow-broken'),
  ],
});

describe('inside a repository', async () => {
  const EXPORT = model({ data: '#7=SHAPE();' });
  const { change, git, to, path } = await repository('ann/own', {
    'parts/bolt.stp': BOLT,
    'frame.stp': using('parts/bolt.stp#bolt'),
    'export.stp': EXPORT,
    'face.stp': model({ header: pin('export.stp', EXPORT), anchors: '<shape>=<export.stp#7>;' }),
  });

  test.each([
    ['a cut-off model', { 'new.stp': BOLT.slice(0, -30) }, /^new\.stp:\d+: error: .*\[truncated\]$/],
    [
      'a damaged model under any name',
      { '-odd name.dat': BOLT.replace('BOLT()', 'BOLT(') },
      /^-odd name\.dat:11: error: .*\[syntax\]$/,
    ],
    [
      'a link to a missing file',
      { 'new.stp': using('gone.stp#x') },
      /^new\.stp:8: error: There is no file gone\.stp\./,
    ],
    [
      'a link of the wrong kind',
      { 'new.stp': using('parts/bolt.stp#size') },
      /^new\.stp:8: .*\[wrong-kind\]$/,
    ],
    [
      'an absolute link to a missing anchor',
      { 'new.stp': using(`${url}/ann/own/at/main/frame.stp#x`) },
      /^new\.stp:8: .*\[no-anchor\]$/,
    ],
    [
      'the removal of a used anchor',
      { 'parts/bolt.stp': without('bolt') },
      /^frame\.stp:8: error: parts\/bolt\.stp has no anchor <bolt>/,
    ],
    [
      'the removal of a used file',
      { 'parts/bolt.stp': null },
      /^frame\.stp:8: error: This change removes parts\/bolt\.stp, .*\[no-file\]$/,
    ],
    [
      'a re-export behind a stale interface file',
      { 'export.stp': `${EXPORT} ` },
      /^face\.stp:6: error: export\.stp has changed since face\.stp.*expose/,
    ],
  ])('%s is refused, and the ref stays', async (_, files, line) => {
    const head = async () => (await git('ls-remote', to, 'main')).stdout;
    const before = await head();
    expect(await change(files)).toEqual(refusedWith(line));
    expect(await head()).toBe(before);
  });

  test('warnings, open slots, other hosts, unused anchors and other files never block', async () => {
    symlinkSync('nowhere', join(path, 'shortcut.stp'));
    const files = {
      'parts/bolt.stp': without('spare'),
      'untidy.stp': model({
        anchors: '<slot>=$;',
        references: `#1=<#slot>;#2=<${remoteHost.url}/x.stp#x>;#3=</bob/none/at/main/x.stp#x>;`,
        data: '#4=A(#99);',
      }),
      'notes.txt': '#1=NOT A MODEL(',
      'photos.zip': 'PK\x03\x04 damaged',
    };
    expect(await change(files)).toEqual({
      code: 0,
      said: [expect.stringMatching(/^untidy\.stp:\d+: warning: .*dangling/)],
    });
    expect(remoteHost.requests).toEqual([]);
  });

  test('an anchor and its user may change together', async () => {
    expect(
      await change({
        'parts/bolt.stp': BOLT.replace('<bolt>', '<screw>'),
        'frame.stp': using('parts/bolt.stp#screw'),
      }),
    ).toEqual({ code: 0, said: [] });
  });

  test('allow-broken overrides and is recorded, and what was broken before blocks nothing later', async () => {
    expect((await change({ 'gap.stp': using('gone.stp#x') }, ...ALLOW_BROKEN)).code).toBe(0);
    const commit = (await git('rev-parse', 'HEAD')).stdout.trim();
    expect((await api(ann, 'repos/ann/own/overrides')).body.overrides).toMatchObject([
      { user: 'ann', ref: 'refs/heads/main', commit, faults: [{ file: 'gap.stp' }] },
    ]);
    expect((await change({ 'gap.stp': `${using('gone.stp#x')}\n` })).code).toBe(0);
    expect((await git('push', to, 'HEAD:refs/heads/copy', 'HEAD~3:refs/heads/older')).code).toBe(0);
  });

  test('a new branch is checked, against its own files', async () => {
    await git('checkout', '-b', 'trial');
    expect(await change({ 'parts/bolt.stp': BOLT })).toEqual(refusedWith(/^frame\.stp:8: .*<screw>/));
  });
});

describe('across repositories', async () => {
  const UUID = '3f2b8c1e-7a44-4d0e-9b6f-0c5d2e8a1b37';
  const NAMED = model({ anchors: `<${UUID}>=#1;`, data: '#1=WASHER();' });
  const parts = await repository(
    'ann/parts',
    { 'bolt.stp': BOLT, 'washer.stp': NAMED, 'kit/ISO-10303.p21': BOLT },
    ...PUBLIC,
  );
  await parts.git('tag', 'v1');
  await parts.git('push', parts.to, 'v1');
  const open = await repository(
    'bob/open',
    {
      'frame.stp': using(parts.at('bolt.stp#bolt')),
      'pinned.stp': model({ header: pin(parts.at('bolt.stp'), BOLT) }),
      'tagged.stp': using(`${url}/ann/parts/at/v1/kit#bolt`),
      'by-uuid.stp': using(`#${UUID}`),
    },
    ...PUBLIC,
  );
  const secret = await repository('bob/secret', {
    'plan-a.stp': using(parts.at('bolt.stp#bolt')),
    'plan-b.stp': using(parts.at('bolt.stp#bolt')),
  });
  const users = async (account, uri) =>
    (await api(account, `backlinks?uri=${encodeURIComponent(uri)}`)).body.backlinks.map(
      ({ uri, anchor }) => `${uri.split('/').at(-1)} ${anchor}`,
    );

  test('backlinks list the users that the caller may see', async () => {
    expect(await users(undefined, parts.at('bolt.stp'))).toEqual(['frame.stp bolt', 'pinned.stp null']);
    expect(await users(bob, parts.at('bolt.stp#bolt'))).toEqual([
      'frame.stp bolt',
      'plan-a.stp bolt',
      'plan-b.stp bolt',
    ]);
    expect([await users(ann, parts.at('kit')), await users(ann, parts.at('washer.stp'))]).toEqual([
      ['tagged.stp bolt'],
      [`by-uuid.stp ${UUID}`],
    ]);
    expect((await api(ann, `backlinks?uri=${secret.at('plan-a.stp')}`)).status).toBe(404);
  });

  test('public dependents are named, and private ones only counted', async () => {
    const answer = await parts.change({ 'bolt.stp': without('bolt') });
    expect(answer).toEqual(
      refusedWith(
        /pinned\.stp:6: warning/,
        new RegExp(`^${open.at('frame.stp')}:8: error`),
        /^bolt\.stp:1: error: 2 private files rely on this/,
      ),
    );
    expect(answer.said.join()).not.toMatch(/secret|plan-/);
  });

  test('a tag or a UUID that others use cannot just go', async () => {
    expect((await parts.git('push', parts.to, ':v1')).stderr).toContain(`${open.at('tagged.stp')}:8: error`);
    expect((await parts.git('push', parts.to, ':v1')).stderr).toContain('This would remove v1');
    expect(await parts.change({ 'washer.stp': null })).toEqual(
      refusedWith(/by-uuid\.stp:8: error: washer\.stp no longer has/),
    );
    expect((await parts.change({ 'washer.stp': null, 'moved.stp': NAMED })).code).toBe(0);
  });

  test('the registry finds a UUID, for another tool too, among what the caller may read, and never guesses', async () => {
    const address = open.at('by-uuid.stp#1');
    const resolve = async (account) =>
      (await api(account, `resolve?uri=${encodeURIComponent(address)}`)).body;
    expect(await resolve()).toMatchObject({ type: 'WASHER', uri: parts.at('moved.stp') });
    expect(await new Resolver({ source: defaultSource() }).resolve(address)).toMatchObject({
      type: 'WASHER',
    });
    const local = folderWith({ 'a.stp': using(`#${UUID}`) }).uri('a.stp');
    expect(await population(new Resolver({ source: defaultSource(), registry: url }), local)).toMatchObject({
      complete: true,
      instances: 2,
    });
    await secret.change({ 'rival.stp': NAMED });
    expect([await resolve(ann), await resolve(bob)]).toMatchObject([
      { type: 'WASHER' },
      { reason: 'refused' },
    ]);
    await open.change({ 'lost.stp': using(`#${UUID.replace('3f', '4f')}`) });
    expect((await api(ann, `resolve?uri=${encodeURIComponent(open.at('lost.stp#1'))}`)).body.reason).toBe(
      'no-anchor',
    );
  });

  test("an owner adds orphan link files to a model's population in one step", async () => {
    const uri = parts.at('bolt.stp');
    expect((await api(bob, 'adoptions', { uri })).status).toBe(403);
    expect((await api(ann, 'adoptions', { uri, dryRun: true })).body).toEqual({
      added: [open.at('frame.stp')],
      commit: null,
    });
    expect((await api(ann, 'adoptions', { uri })).body.commit).toMatch(/^[0-9a-f]{40}$/);
    expect((await api(ann, `population?uri=${uri}`)).body).toMatchObject({
      complete: true,
      files: [{}, { uri: open.at('frame.stp') }],
    });
    expect((await api(ann, `backlinks?uri=${uri}`)).body.backlinks[0]).toMatchObject({
      uri: open.at('frame.stp'),
      orphan: false,
    });
    expect((await api(ann, 'adoptions', { uri })).body).toEqual({ added: [], commit: null });
  });
});

test('a link from someone who cannot read its target holds up nothing', async () => {
  const own = await repository('ann/closed', { 'bolt.stp': BOLT, 'keep.txt': '' });
  await repository('bob/guess', { 'a.stp': using(own.at('bolt.stp#bolt')) }, ...PUBLIC);
  expect(await own.change({ 'bolt.stp': null })).toEqual({ code: 0, said: [] });
});

test('emptying a used anchor is a warning', async () => {
  const { change } = await repository('ann/emptied', { 'bolt.stp': BOLT, 'a.stp': using('bolt.stp#bolt') });
  expect(await change({ 'bolt.stp': BOLT.replace('<bolt>=#1', '<bolt>=$') })).toEqual({
    code: 0,
    said: [expect.stringMatching(/^a\.stp:8: warning: .*\[emptied\]$/)],
  });
});

test('a CAx-IF file may change its capitals, but not go', async () => {
  const folder = join(packaged('s1-c5-214/FOOT.stp'), '..');
  const files = Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]),
  );
  const { change } = await repository('ann/external', files);
  expect((await change({ 'FOOT.stp': null, 'foot.stp': files['FOOT.stp'] })).code).toBe(0);
  expect(await change({ 'foot.stp': null })).toEqual(refusedWith(/^s1-c5-214\.stp:\d+: error: .*FOOT\.stp/));
});

test('adoption gives away a private address only when it is named', async () => {
  const open = await repository('ann/shown', { 'bolt.stp': BOLT }, ...PUBLIC);
  const hidden = await repository('ann/unshown', { 'a.stp': using(open.at('bolt.stp#bolt')) });
  const added = async (files?) =>
    (await api(ann, 'adoptions', { uri: open.at('bolt.stp'), files, dryRun: true })).body.added;
  expect([await added(), await added([hidden.at('a.stp')])]).toEqual([[], [hidden.at('a.stp')]]);
});

test('a schedule that never fires is refused', async () => {
  expect((await api(ann, 'PUT repos/ann/own/audit-schedule', { schedule: '0 0 31 2 *' })).body.code).toBe(
    'invalid-schedule',
  );
});
