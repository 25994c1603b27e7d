import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { openInstallation, using as withStores } from '../../../storage/installation/open.ts';
import { AS1, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model, PART, TRACKED, using, workpiece } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';
import { git, push, remote, request } from '../../support/programs.ts';

const { url, api, ann, bob, repository, commit, places } = await hosting({
  limits: { largeFileBytes: 50e6 },
});
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const pointerTo = (bytes) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(bytes)}\nsize ${bytes.length}\n`;
const resolve = async (account, uri) => (await api(account, `resolve?uri=${encodeURIComponent(uri)}`)).body;
const audit = async (name) =>
  (await api(ann, `POST repos/${name}/audits?wait=1`)).body.diagnostics.map(({ code }) => code);

async function clone(account, name) {
  const folder = folderWith();
  const { code, stderr } = await git(
    folder.path,
    'clone',
    account ? remote(url, account, name) : `${url}/${name}.git`,
    '.',
  );
  expect(code, stderr).toBe(0);
  return {
    ...folder,
    read: (path) => readFileSync(join(folder.path, path)),
    git: (...args) => git(folder.path, ...args),
  };
}

test('a first push uploads its objects, and a clone has the same bytes', async () => {
  const files = {
    'as1.stp': AS1,
    'parts.bin': randomBytes(35e6),
    'notes.json': '{"a": 1}',
    '-odd 100% болт.bin': 'x',
  };
  const { git } = await repository(
    'ann/first',
    { ...files, '.gitattributes': '* filter=lfs -text\n.gitattributes -filter\n' },
    ...PUBLIC,
  );
  expect((await git('show', 'HEAD:as1.stp')).stdout).toBe(pointerTo(Buffer.from(AS1)));
  const { read } = await clone(undefined, 'ann/first');
  for (const [path, bytes] of Object.entries(files)) expect(sha256(read(path)), path).toBe(sha256(bytes));
  expect((await api(ann, 'repos/ann/first/tree')).body.entries).toContainEqual({
    name: 'parts.bin',
    kind: 'file',
    size: 35e6,
  });
  const part = await fetch(`${url}/ann/first/at/main/parts.bin`, {
    headers: { range: 'bytes=20000000-29999999' },
  });
  expect(sha256(Buffer.from(await part.arrayBuffer()))).toBe(sha256(files['parts.bin'].subarray(20e6, 30e6)));
});

test('a model in LFS resolves, is checked, is found, diffs and shows', async () => {
  // Large enough to be indexed in a process of its own.
  const large = model({
    anchors: '<part>=#89999;',
    data: Array.from({ length: 90_000 }, (_, at) => `#${at + 1}=POINT(${at}.5);${' '.repeat(400)}`).join(
      '\n',
    ),
  });
  const { at, change, git } = await repository('ann/models', {
    ...TRACKED,
    'as1.stp': AS1,
    'large.stp': large,
    'user.stp': using('large.stp'),
  });
  expect(await resolve(ann, at('large.stp#part'))).toMatchObject({ parameters: [89998.5] });
  expect((await api(ann, `backlinks?uri=${at('large.stp')}`)).body.backlinks).toMatchObject([
    { uri: at('user.stp') },
  ]);
  expect((await change({ 'large.stp': large.replace('<part>', '<other>') })).said[0]).toMatch(
    /^user.stp.*no-anchor/,
  );
  expect((await change({ 'bad.stp': PART.replace('PART()', 'PART(') })).code).toBe(1);
  const before = (await git('rev-parse', 'HEAD')).stdout.trim();
  expect((await change({ 'as1.stp': WITH_OTHER_BOLT })).code).toBe(0);
  const difference = await api(ann, `diff?a=${at('as1.stp').replace('main', before)}&b=${at('as1.stp')}`);
  expect(JSON.stringify(difference.body)).toMatch(/"same":false.*bolt/);
  const meshes = (await api(ann, `scene?uri=${at('as1.stp')}`)).body.nodes.flatMap(({ mesh }) => mesh ?? []);
  expect([meshes.length, (await api(ann, `meshes/${meshes[0]}`)).body.slice(0, 4)]).toEqual([18, 'glTF']);
  expect(JSON.stringify((await api(ann, 'search?q=l-bracket')).body)).toContain(at('as1.stp'));
  expect(await audit('ann/models')).toEqual([]);
});

test('bytes that do not match their name are not kept', async () => {
  await repository('ann/hashed', { 'a.txt': '' });
  const objects = `${url}/ann/hashed.git/info/lfs/objects`;
  const headers = { authorization: `Bearer ${ann.token}` };
  for (const bytes of [Buffer.from('right'), randomBytes(20e6)]) {
    const oid = sha256(bytes);
    const put = async (body) =>
      (await fetch(`${objects}/${oid}?size=${bytes.length}`, { method: 'PUT', headers, body })).status;
    for (const wrong of [Buffer.from(bytes).fill(0, 4), bytes.subarray(1), Buffer.concat([bytes, bytes])])
      expect(await put(wrong)).toBe(422);
    expect(
      await withStores(openInstallation(places), ({ blobs }) => blobs.get(`lfs/${oid}`)),
    ).toBeUndefined();
    expect(await put(bytes)).toBe(200);
    expect(sha256(await (await fetch(`${objects}/${oid}`, { headers })).bytes())).toBe(oid);
  }
  const tooLarge = { operation: 'upload', objects: [{ oid: sha256(''), size: 51e6 }] };
  expect((await request(objects, ann, '/batch', tooLarge)).body.objects[0].error).toEqual({
    code: 413,
    message: expect.stringContaining('largeFileBytes'),
  });
});

test("to know a hash gives no right to another repository's object, though the server has just read it", async () => {
  const secret = workpiece({ status: 'secret' });
  const { at } = await repository('ann/private', { ...TRACKED, 'a.stp': secret });
  expect((await resolve(ann, at('a.stp#shape'))).status).toBe('resolved');
  const own = await repository('bob/guess', { 'a.txt': '' });
  expect((await own.change({ 'a.stp': pointerTo(secret) })).said[0]).toMatch(
    /git lfs push --all.*not-uploaded/,
  );
  await own.change({ 'a.stp': pointerTo(secret) }, ...ALLOW_BROKEN);
  expect(await resolve(bob, own.at('a.stp#shape'))).toMatchObject({ reason: 'no-file' });
  expect((await request(own.at('a.stp'), bob, '')).body).toBe(pointerTo(secret));
  const pinned = own.at('a.stp').replace('main', (await own.git('rev-parse', 'HEAD')).stdout.trim());
  expect((await request(pinned, bob, '')).headers.get('cache-control')).toBe('private, no-cache');
  const ask = async (operation) =>
    (
      await request(url, bob, '/bob/guess.git/info/lfs/objects/batch', {
        operation,
        objects: [{ oid: sha256(secret), size: secret.length }],
      })
    ).body.objects[0];
  expect([await ask('download'), await ask('upload')]).toMatchObject([
    { error: { code: 404 } },
    { actions: { upload: {} } },
  ]);
});

test('an object that arrives after its pointer is indexed then', async () => {
  const { at, git, to, change } = await repository('ann/late', { ...TRACKED, 'part.stp': PART });
  await change({ 'user.stp': using('part.stp') }, '--no-verify', ...ALLOW_BROKEN);
  const users = async () => (await api(ann, `backlinks?uri=${at('part.stp')}`)).body.backlinks.length;
  expect([await users(), await audit('ann/late')]).toEqual([0, ['no-file']]);
  await git('remote', 'add', 'origin', to);
  await git('lfs', 'push', '--all', 'origin');
  expect([await users(), await audit('ann/late')]).toEqual([1, []]);
});

test("the server's own commits put tracked files in LFS, so that a clone is clean", async () => {
  await repository('ann/web', { ...TRACKED, 'piece.stp': workpiece() });
  const base = (await commit(ann, 'ann/web', { 'deep/new part.stp': PART, 'plain.txt': 'text' })).body.commit;
  expect((await commit(ann, 'ann/web', { 'deep/new part.stp': PART }, { base })).body.commit).toBe(null);
  const files = [{ path: 'piece.stp', anchor: 'credentials', tags: { status: 'withdrawn' } }];
  expect((await api(ann, 'repos/ann/web/commits', { message: 'Tag', base, files })).status).toBe(201);
  const { git, read } = await clone(ann, 'ann/web');
  expect((await git('lfs', 'ls-files', '-n')).stdout).toBe('deep/new part.stp\npiece.stp\n');
  expect([(await git('lfs', 'fsck')).code, String(read('piece.stp'))]).toEqual([
    0,
    expect.stringContaining('withdrawn'),
  ]);
});

test('a fork has the objects, and a reader proposes a change to one', async () => {
  const { at } = await repository('ann/open', { ...TRACKED, 'part.stp': PART }, ...PUBLIC);
  await api(bob, 'repos/ann/open/forks', {});
  const { path, read, write, git } = await clone(bob, 'bob/open');
  expect(String(read('part.stp'))).toBe(PART);
  write({ 'part.stp': PART.replace('PART', 'BETTER') });
  expect((await push(path, remote(url, bob, 'ann/open'))).code).not.toBe(0);
  await request(url, ann, '/ann/open.git/info/lfs/locks', { path: '.gitattributes' });
  await git('config', 'lfs.locksverify', 'true');
  expect((await push(path, remote(url, bob, 'ann/open/proposals'))).code).toBe(0);
  const { head } = (await api(ann, 'repos/ann/open/proposals/1')).body;
  await api(ann, 'repos/ann/open/proposals/1/merge', { head });
  expect((await resolve(undefined, at('part.stp#part'))).type).toBe('BETTER');
});

test('a lock holds against pushes and the web app, until its holder or the owner ends it', async () => {
  await repository('ann/locks', { ...TRACKED, 'my part.stp': PART, 'b.stp': PART });
  await api(ann, 'PUT repos/ann/locks/collaborators/bob', { access: 'write' });
  const [anns, bobs] = [await clone(ann, 'ann/locks'), await clone(bob, 'ann/locks')];
  expect((await bobs.git('lfs', 'lock', 'my part.stp')).code).toBe(0);
  expect((await anns.git('lfs', 'lock', 'b.stp')).code).toBe(0);
  expect((await anns.git('lfs', 'lock', 'my part.stp')).stderr).toContain('bob has locked');
  expect((await anns.git('lfs', 'locks', '--verify')).stdout).toMatch(
    /^O b.stp +\tann.*\n {2}my part.stp\tbob/,
  );
  const first = (await request(url, ann, '/ann/locks.git/info/lfs/locks?limit=1')).body;
  const second = (
    await request(url, ann, `/ann/locks.git/info/lfs/locks?limit=1&cursor=${first.next_cursor}`)
  ).body;
  expect([first.locks.length, second]).toMatchObject([1, { locks: [{ path: 'my part.stp' }] }]);

  const changed = { 'my part.stp': PART.replace('PART', 'OTHER') };
  const base = (await anns.git('rev-parse', 'HEAD')).stdout.trim();
  expect((await commit(ann, 'ann/locks', changed, { base })).body.faults).toMatchObject([{ code: 'locked' }]);
  anns.write(changed);
  expect((await push(anns.path, 'origin')).stderr).toMatch(/bob has locked this file/);
  expect((await bobs.git('lfs', 'unlock', '--force', 'b.stp')).stderr).toContain("This lock is ann's");
  expect((await anns.git('lfs', 'unlock', '--force', 'my part.stp')).code).toBe(0);
  expect((await push(anns.path, 'origin')).code).toBe(0);
});

test('an audit finds a damaged object, and a push mends it', async () => {
  const part = PART.replace('PART', 'RARE');
  const { git, to } = await repository('ann/damaged', { ...TRACKED, 'part.stp': part });
  await withStores(openInstallation(places), ({ blobs }) =>
    blobs.put(`lfs/${sha256(part)}`, memoryContent(PART).chunks()),
  );
  expect(await audit('ann/damaged')).toEqual(['damaged-object']);
  await git('remote', 'add', 'origin', to);
  await git('lfs', 'push', '--all', 'origin');
  expect(await audit('ann/damaged')).toEqual([]);
});
