import { describe, expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { writeZip } from '../../../model/content/write-zip.ts';
import { AS1, reexported, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model, workpiece } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { git, remote } from '../../support/programs.ts';

const { url, api, upload, repository, ann, bob } = await hosting({
  limits: { uploadBytes: 2_000_000, openProposals: 5 },
});
const headOf = async (repo) => (await api(ann, `repos/${repo}/tree`)).body.commit;
const textAt = async (repo, path) =>
  (
    await fetch(`${url}/${repo}/at/main/${path}`, { headers: { authorization: `Bearer ${ann.token}` } })
  ).text();
const BOLT = model({ anchors: '<bolt>=#1;', data: '#1=BOLT();' });
const using = (address) => model({ references: `#1=<${address}>;`, data: '#2=USES(#1);' });

/** Uploads each file, and commits them on what the repository has now unless `more` says otherwise. */
async function commit(account, repo, texts, { as = undefined, ...more } = {}) {
  const files = [];
  for (const [path, text] of Object.entries(texts))
    files.push({ path, as, upload: (await upload(account, path, text)).id });
  return api(account, `repos/${repo}/commits`, {
    message: 'Change',
    base: await headOf(repo),
    files,
    ...more,
  });
}

describe('uploads', async () => {
  await api(ann, 'repos', { name: 'up' });

  test('are checked as they arrive, are bounded, and belong to their user', async () => {
    expect((await upload(bob, 'as1.stp', AS1)).model).toMatchObject({
      occurrences: 13,
      anchors: 0,
      diagnostics: [],
    });
    const cut = await upload(bob, 'cut.stp', BOLT.slice(0, -30));
    expect(cut.model.diagnostics).toMatchObject([{ code: 'truncated' }]);
    expect((await upload(bob, 'big', Buffer.alloc(2_000_000))).code).toBe('too-large');
    for (const id of [cut.id, '../catalog.sqlite'])
      expect(
        (await api(ann, 'repos/ann/up/commits', { message: 'm', files: [{ path: 'a', upload: id }] })).status,
      ).toBe(404);
  });

  test('a split starts an empty repository, and a re-export changes only what differs', async () => {
    const paths = async (text) =>
      (await commit(ann, 'ann/up', { 'as1.stp': text }, { as: 'split' })).body.paths;
    expect(await paths(AS1)).toHaveLength(10);
    expect(await paths(reexported(AS1))).toEqual([]);
    expect(await paths(WITH_OTHER_BOLT)).toEqual(['as1/bolt.stp']);
    const [latest] = (await api(ann, 'repos/ann/up/commits?path=as1')).body.commits;
    expect((await api(ann, `repos/ann/up/commits/${latest.id}`)).body).toMatchObject({
      author: 'ann',
      changes: {
        files: [{ path: 'as1/bolt.stp', change: 'changed' }],
        models: [{ path: 'as1/ISO-10303.p21' }],
      },
    });
  });

  test('expose keeps the export byte for byte, and a ZIP is unpacked', async () => {
    expect((await commit(ann, 'ann/up', { 'whole.stp': AS1 }, { as: 'expose' })).body.paths).toEqual([
      'whole.stp',
      'whole.interface.p21',
    ]);
    expect(await textAt('ann/up', 'whole.stp')).toBe(AS1);
    expect((await commit(ann, 'ann/up', { 'whole.stp': AS1 })).body).toMatchObject({
      commit: null,
      paths: [],
    });
    const zip = await collect(
      writeZip([
        ['部品/a.stp', memoryContent(BOLT)],
        ['__MACOSX/a', memoryContent('')],
      ]),
    );
    expect((await commit(ann, 'ann/up', { 'kit.zip': zip }, { as: 'unpack' })).body.paths).toEqual([
      'kit/部品/a.stp',
    ]);
  });

  test.each(['../a', '.git/config', 'a//b', 'a\nb'])('the path %j is refused', async (path) => {
    expect((await commit(ann, 'ann/up', { [path]: 'a' })).body.code).toBe('invalid-path');
  });

  test('a broken link is refused as on a push, and a stranger finds no repository', async () => {
    const broken = { 'gap.stp': using('gone.stp#a') };
    expect((await commit(ann, 'ann/up', broken)).body).toMatchObject({
      code: 'would-break',
      faults: [{ file: 'gap.stp' }],
    });
    expect((await commit(ann, 'ann/up', broken, { allowBroken: true })).status).toBe(201);
    expect((await commit(bob, 'ann/up', { a: 'a' }, { propose: true })).status).toBe(404);
  });
});

test('a tag is edited in place, and of two changes to one file the second is a conflict', async () => {
  const draft = workpiece({ status: 'draft' });
  await repository('ann/tags', { 'piece.stp': draft });
  const base = await headOf('ann/tags');
  const tag = (status) =>
    api(ann, 'repos/ann/tags/commits', {
      message: status,
      base,
      files: [{ path: 'piece.stp', anchor: 'credentials', tags: { status } }],
    });
  const statuses = ["it's released", 'scrapped'];
  const answers = (await Promise.all(statuses.map(tag))).map(({ status }) => status);
  expect(answers.toSorted()).toEqual([201, 409]);
  const written = statuses[answers.indexOf(201)].replace("'", "''");
  expect((await textAt('ann/tags', 'piece.stp')).replace(/\s/g, '')).toBe(
    draft.replace('draft', written).replace(/\s/g, ''),
  );
  expect((await commit(ann, 'ann/tags', { 'other.txt': 'a' }, { base })).status).toBe(201);
  expect((await commit(ann, 'ann/tags', { 'other.txt': 'b' }, { base })).status).toBe(409);
});

describe('proposals', async () => {
  const own = await repository(
    'ann/open',
    { 'bolt.stp': BOLT, 'frame.stp': using('bolt.stp#bolt') },
    ...PUBLIC,
  );
  await repository('bob/secret', { 'a.stp': using(own.at('bolt.stp#bolt')) });
  const route = (number, rest = '') => `repos/ann/open/proposals/${number}${rest}`;
  const propose = async (files) => (await commit(bob, 'ann/open', files, { propose: true })).body.proposal;
  const merge = async (account, number, head?) =>
    api(account, route(number, '/merge'), { head: head ?? (await api(ann, route(number))).body.head });

  test('a reader proposes, the owner merges, and a second change of the file conflicts', async () => {
    expect((await commit(bob, 'ann/open', { 'bolt.stp': BOLT })).status).toBe(403);
    const [first, second] = [
      await propose({ 'bolt.stp': BOLT.replace('BOLT', 'LONG') }),
      await propose({ 'bolt.stp': `${BOLT}\n` }),
    ];
    expect((await api(ann, route(first, '/check'))).body).toEqual({
      conflicts: [],
      modelConflicts: [],
      obstacles: [],
      diagnostics: [],
      target: (await own.git('rev-parse', 'HEAD')).stdout.trim(),
      conformance: [],
      faults: [],
      needs: [],
      withdrawn: [],
      affected: [own.at('frame.stp')],
      hidden: 1,
    });
    expect([
      (await merge(bob, first)).status,
      (await merge(ann, first, 'f00')).status,
      await textAt('ann/open', 'bolt.stp'),
    ]).toEqual([403, 409, BOLT]);
    await api(bob, route(first, '/comments'), { text: '<b>why</b>' });
    expect((await merge(ann, first)).status).toBe(200);
    expect((await api(undefined, route(first))).body).toMatchObject({
      state: 'merged',
      changes: { count: 1 },
      comments: [{ author: 'bob', text: '<b>why</b>' }],
    });
    expect((await merge(ann, second)).body).toMatchObject({ code: 'conflict', conflicts: ['bolt.stp'] });
    expect(await textAt('ann/open', 'bolt.stp')).toContain('LONG');
    expect((await api(bob, `POST ${route(second, '/close')}`)).body.state).toBe('closed');
  });

  test('one that breaks a link says so, and does not merge', async () => {
    const number = await propose({ 'bolt.stp': BOLT.replace('<bolt>', '<screw>') });
    expect((await api(ann, route(number, '/check'))).body.faults[0]).toMatchObject({
      file: 'frame.stp',
      code: 'no-anchor',
    });
    expect((await merge(ann, number)).body.code).toBe('would-break');
  });

  test('a push proposes, moves no branch, and a second push updates its proposal', async () => {
    const { path, write } = folderWith();
    await git(path, 'clone', `${url}/ann/open.git`, '.');
    const before = await headOf('ann/open');
    for (const name of ['a.txt', 'b.txt']) {
      write({ [name]: name });
      await git(path, 'add', '.');
      await git(path, 'commit', '-m', 'By git');
      expect((await git(path, 'push', remote(url, bob, 'ann/open/proposals'), 'HEAD:main')).stderr).toContain(
        '/ann/open/-/proposals',
      );
    }
    const pushed = (await api(ann, 'repos/ann/open/proposals?state=open')).body.proposals.filter(
      ({ title }) => title === 'By git',
    );
    expect([pushed.length, await headOf('ann/open')]).toEqual([1, before]);
    await merge(ann, pushed[0].number);
    await git(path, 'pull', '--ff-only');
    expect([
      await textAt('ann/open', 'b.txt'),
      (await git(path, 'fsck')).code,
      (await git(path, 'log', '-1', '--format=%an')).stdout,
    ]).toEqual(['b.txt', 0, 'ann\n']);
  });

  test('a fork has the history, and is as public as its source', async () => {
    expect((await api(bob, 'repos/ann/open/forks', {})).body).toMatchObject({
      owner: 'bob',
      public: true,
      branches: ['main'],
    });
    expect([await headOf('bob/open'), (await api(bob, 'repos/ann/tags/forks', {})).status]).toEqual([
      await headOf('ann/open'),
      404,
    ]);
  });
});
