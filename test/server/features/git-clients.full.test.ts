/** What stock git clients do, beyond a plain push and clone. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith, model, PART } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';
import { git, push, remote, request, run } from '../../support/programs.ts';

const { url, api, ann, bob, data, repository, commit } = await hosting();
const details = async (name) => (await api(ann, `repos/ann/${name}`)).body;
const folders = () => readdirSync(join(data, 'repositories')).sort();
const writer = { user: 'ann', ...(await api(ann, 'user/tokens', { name: 'w', scope: 'write' })).body };

test('an option that cannot be honoured refuses the push, and says why', async () => {
  const { path, to } = await repository('ann/options', { 'a.txt': 'a' }, ...PUBLIC);
  await api(ann, 'PUT repos/ann/options/collaborators/bob', { access: 'write' });
  const before = (await api(ann, 'repos/ann/options/tree')).body.commit;
  for (const [address, options, reason] of [
    [remote(url, writer, 'ann/options'), ['private'], 'needs a token of scope full'],
    [remote(url, bob, 'ann/options'), ['private'], 'Only ann may change who sees'],
    [to, ['privat'], 'There is no option -o "privat"'],
    [to, ['', 'private'], 'There is no option -o ""'],
    [to, ['public', 'private'], 'cannot be both'],
    [remote(url, bob, 'ann/options/proposals'), ['private'], 'A proposal takes no options'],
  ]) {
    const { code, stderr } = await push(path, address, ...options.flatMap((option) => ['-o', option]));
    expect([code, stderr]).toEqual([1, expect.stringContaining(reason)]);
  }
  expect((await api(undefined, 'repos/ann/options/tree')).body.commit).toBe(before);
  // One that changes nothing is honoured, whoever gives it.
  expect((await push(path, remote(url, bob, 'ann/options'), ...PUBLIC)).code).toBe(0);
  await git(path, 'push', to, 'HEAD:refs/heads/spare');
  expect((await git(path, 'push', '-o', 'private', to, ':spare')).code).toBe(0);
  expect((await details('options')).public).toBe(false);
});

test('a refused first push leaves no repository, and leaves one that was made on purpose', async () => {
  const [before, { path }] = [folders(), folderWith({ 'cut.stp': 'ISO-10303-21;\nHEADER;' })];
  for (const options of [[], ['-o', 'publc']]) {
    expect((await push(path, remote(url, ann, 'ann/refused'), ...options)).code).toBe(1);
    expect([(await details('refused')).code, folders()]).toEqual(['no-repository', before]);
  }
  await api(ann, 'repos', { name: 'refused' });
  expect((await push(path, remote(url, ann, 'ann/refused'))).code).toBe(1);
  expect((await details('refused')).branches).toEqual([]);
});

test('a push that is compressed with gzip makes a repository and keeps its options', async () => {
  const { path } = folderWith({ 'cut.stp': 'ISO-10303-21;\nHEADER;' });
  await push(path, '/no/such/remote');
  const head = (await git(path, 'rev-parse', 'HEAD')).stdout.trim();
  await run('sh', ['-c', 'echo HEAD | git pack-objects --revs --stdout > .git/sent.pack'], path);
  const packet = (text) => (text.length + 4).toString(16).padStart(4, '0') + text;
  const command = `${'0'.repeat(40)} ${head} refs/heads/main\0report-status push-options`;
  const preamble = `${packet(command)}0000${packet('public')}${packet(ALLOW_BROKEN[1])}0000`;
  const send = (body) =>
    fetch(`${url}/ann/zipped.git/git-receive-pack`, {
      method: 'POST',
      body,
      headers: {
        authorization: `Bearer ${ann.token}`,
        'content-type': 'application/x-git-receive-pack-request',
        'content-encoding': 'gzip',
      },
    });
  const plain = Buffer.concat([Buffer.from(preamble), readFileSync(join(path, '.git/sent.pack'))]);
  expect((await send(plain)).status).toBe(400);
  expect(await (await send(gzipSync(plain))).text()).toContain('ok refs/heads/main');
  expect(await details('zipped')).toMatchObject({ public: true, branches: ['main'] });
});

test.each([
  [['archive', 'master', 'work'], 'master'],
  [['archive', 'main', 'master'], 'main'],
  [['trunk'], 'trunk'],
])('a first push of %j makes %s the default branch', async (branches, expected) => {
  const [{ path }, name] = [folderWith({ 'a.txt': 'a' }), `first-${expected}`];
  await push(path, '/no/such/remote');
  await git(
    path,
    'push',
    remote(url, ann, `ann/${name}`),
    ...branches.map((each) => `HEAD:refs/heads/${each}`),
  );
  expect((await details(name)).defaultBranch).toBe(expected);
});

test('a SHA-256 client is told why not, and the remedy works', async () => {
  const { path } = folderWith({ 'old/a.txt': 'a' });
  const [old, to] = [join(path, 'old'), remote(url, ann, 'ann/sha')];
  await git(old, 'init', '--object-format=sha256', '--initial-branch=main');
  const { code, stderr } = await push(old, to);
  expect([code, stderr]).toEqual([1, expect.stringContaining('keeps SHA-1 repositories only')]);
  expect((await details('sha')).code).toBe('no-repository');
  await run('sh', ['-c', /Copy its history with: (.*\S)/.exec(stderr)[1]], old);
  expect((await git(join(path, 'copy'), 'push', to, 'main')).code).toBe(0);
});

test.each(['0', '2'])(
  'a partial clone leaves files out and fetches them later, by protocol %s',
  async (version) => {
    const { to } = await repository(`ann/partial-${version}`, { 'part.stp': PART });
    const { path } = folderWith();
    const client = (...args) => git(path, '-c', `protocol.version=${version}`, ...args);
    await client('clone', '--filter=blob:none', '--no-checkout', to, '.');
    expect((await client('rev-list', '--objects', '--missing=print', 'HEAD')).stdout).toMatch(/^\?/m);
    expect((await client('show', 'HEAD:part.stp')).stdout).toBe(PART);
  },
);

test('a mirror can be pushed back, or elsewhere, and moves no proposal', async () => {
  const source = await repository('ann/mirrored', { 'part.stp': PART });
  const base = (await source.git('rev-parse', 'HEAD')).stdout.trim();
  const proposed = (await commit(ann, 'ann/mirrored', { 'b.txt': 'b' }, { propose: true, base })).body.commit;
  const { path } = folderWith();
  await git(path, 'clone', '--mirror', source.to, '.');
  await git(path, 'tag', 'v1', 'main');
  const elsewhere = remote(url, ann, 'ann/mirror');
  for (const to of [source.to, source.to, elsewhere, elsewhere])
    expect(await git(path, 'push', '--mirror', to)).toMatchObject({ code: 0 });
  expect(await details('mirror')).toMatchObject({ branches: ['main'], tags: ['v1'] });
  expect((await git(path, 'ls-remote', elsewhere)).stdout).not.toContain('proposals');

  const moved = await git(path, 'push', source.to, '+main:refs/proposals/1');
  expect([moved.code, moved.stderr]).toEqual([1, expect.stringContaining('follows its proposal')]);
  const withBranch = await git(path, 'push', source.to, '+main:refs/proposals/1', 'main:refs/heads/more');
  expect(withBranch.stderr).toContain('left as they are');
  expect((await git(path, 'push', source.to, 'main:refs/remotes/refs/heads/v1')).stderr).toContain(
    'could be taken for',
  );
  // This work tree has never heard of the proposal.
  expect((await source.git('push', '--mirror', source.to)).code).toBe(0);
  expect((await git(path, 'ls-remote', source.to)).stdout).toContain(`${proposed}\trefs/proposals/1`);
});

test('file names that are not UTF-8 stay apart, in folders, addresses, history and merges', async () => {
  const { path, to, change } = await repository('ann/latin', { 'a.txt': 'a' }, ...PUBLIC);
  const write = (name, text) => writeFileSync(Buffer.from(`${path}/${name}`, 'latin1'), text);
  const [bear, drill] = ['BEAR', 'DRILL'].map((type) =>
    model({ anchors: '<it>=#1;', data: `#1=${type}();` }),
  );
  write('b\xe4r.stp', bear);
  write('b\xf6r.stp', drill);
  write('\xe9.txt', 'alone');
  await change({});
  const names = (await api(ann, 'repos/ann/latin/tree')).body.entries.map(({ name }) => name);
  expect(names).toEqual(['a.txt', 'b\ufffdE4r.stp', 'b\ufffdF6r.stp', '\ufffdE9.txt']);
  const textAt = async (name) => (await request(url, undefined, `/ann/latin/at/main/${name}`)).body;
  expect(await Promise.all([names[1], names[2], 'b%E4r.stp', 'b%f6r.stp', '\ufffd.txt'].map(textAt))).toEqual(
    [bear, drill, bear, drill, 'alone'],
  );
  expect((await textAt('b\ufffdr.stp')).code).toBe('no-file');

  write('b\xf6r.stp', PART);
  await push(path, remote(url, bob, 'ann/latin/proposals'));
  const { head } = (await api(ann, 'repos/ann/latin/proposals/1')).body;
  await api(ann, 'repos/ann/latin/proposals/1/merge', { head });
  await git(path, 'fetch', to, 'main');
  expect((await git(path, 'diff', '--stat', 'HEAD', 'FETCH_HEAD')).stdout).toBe('');
  const history = async (name) =>
    (await api(ann, `repos/ann/latin/commits?path=${encodeURIComponent(name)}`)).body.commits.length;
  expect([await history(names[1]), await history(names[2])]).toEqual([1, 2]);
});
