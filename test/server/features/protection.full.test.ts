/** Protected branches, approvals, path owners and the approval of releases. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { partFile, partName, writeAssembly } from '../../../scripts/bench/generate/assembly.ts';
import { MoveLog } from '../../../server/commits/move-log.ts';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { using as closing, openInstallation } from '../../../storage/installation/open.ts';
import { model, PART, using, WORKPLAN, workpiece } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting } from '../../support/hosting.ts';
import { rowsOf } from '../../support/places.ts';
import { remote } from '../../support/programs.ts';
import { tradeModel } from '../../support/trades.ts';
import { zip } from '../../support/zip.ts';

const { api, commit, upload, repository, url, places, ann, bob } = await hosting({
  limits: { scriptMs: 30_000 },
});
const [cy, dee] = [await addUser(places, 'cy'), await addUser(places, 'dee')];

/** A repository of ann's that bob and cy may write and dee may read. */
async function protectedRepository(repo, files, protection) {
  const [name, work] = [`ann/${repo}`, await repository(`ann/${repo}`, files)];
  const ask = (account, route, body?) => api(account, route.replace(/^([A-Z]+ )?/, `$1repos/${name}/`), body);
  for (const [user, access] of Object.entries({ bob: 'write', cy: 'write', dee: 'read' }))
    await ask(ann, `PUT collaborators/${user}`, { access });
  expect((await ask(ann, 'PUT protection', protection)).status).toBe(200);
  const head = async () => (await ask(ann, 'tree')).body.commit;
  const onProposal =
    (action) =>
    (account, { proposal, commit: head }, more = {}) =>
      ask(account, `proposals/${proposal}/${action}`, { head, ...more });
  return {
    ...work,
    ask,
    head,
    approve: onProposal('approvals'),
    merge: onProposal('merge'),
    propose: async (account, changed) =>
      (await commit(account, name, changed, { base: await head(), propose: true })).body,
    lacking: async ({ proposal }) =>
      (await ask(ann, `proposals/${proposal}/check`)).body.needs.flatMap(({ isMet, message }) =>
        isMet ? [] : message,
      ),
    async pushProposal(account, topic) {
      await work.git('push', remote(url, account, `${name}/proposals`), `+HEAD:refs/heads/${topic}`);
      const [{ number, head }] = (await ask(ann, 'proposals')).body.proposals;
      return { proposal: number, commit: head };
    },
  };
}
const outcome = ({ status, body }) => (status < 300 ? 'done' : `${status} ${body.code}`);

describe('a protected branch', async () => {
  const files = {
    'part.stp': PART,
    'user.stp': using('part.stp'),
    'plan.stp': WORKPLAN,
    'piece.stp': workpiece(),
    'house.ifc': tradeModel('house'),
  };
  await writeAssembly({ parts: 2, fanOut: 2, sides: 3 }, (name, text) => {
    files[`m/${name}`] = text;
  });
  const work = await protectedRepository('main', files, { approvals: 1 });
  const first = await work.head();

  test('refuses every push that would move it, from its owner too, and says how to propose', async () => {
    expect(await work.change({ 'a.txt': 'a' }, ...ALLOW_BROKEN)).toEqual({
      code: 1,
      said: [
        'main is protected, and changes only when a proposal is merged.',
        `Propose the change with: git push ${url}/ann/main/proposals.git HEAD:my-change`,
      ],
    });
    const other = (await work.git('commit-tree', '-m', 'Other', 'HEAD^{tree}')).stdout.trim();
    for (const refs of [
      [`+${other}:main`],
      [':main'],
      [`${other}:refs/heads/MAIN`],
      [`+${other}:main`, 'HEAD:refs/heads/beside'],
    ])
      expect((await work.git('push', work.to, ...refs)).code, refs.join()).toBe(1);
    for (const ref of ['tags/main', 'tags/origin/main', 'heads/heads/main', 'tags/HEAD'])
      expect((await work.git('push', ...ALLOW_BROKEN, work.to, `${other}:refs/${ref}`)).stderr).toContain(
        `refs/${ref} could be taken for the protected branch main`,
      );
    expect((await work.git('push', work.to, `${other}:refs/heads/side`, 'HEAD:refs/tags/v1')).code).toBe(0);
    const { branches, tags } = (await api(ann, 'repos/ann/main')).body;
    expect([await work.head(), branches, tags]).toEqual([first, ['main', 'side'], ['v1']]);
  });

  test('is seen by the gate whatever else the push names', async () => {
    // Git allows this separator in a name, and a reader of lines may take it for the end of one.
    const odd = 'refs/heads/a\u2028end';
    await work.git('push', work.to, `HEAD:${odd}`);
    const later = (await work.git('commit-tree', '-p', 'HEAD', '-m', 'Later', 'HEAD^{tree}')).stdout.trim();
    expect((await work.git('push', work.to, `${later}:${odd}`, `${later}:main`)).stderr).toContain(
      'main is protected',
    );
    expect((await work.ask(ann, 'log')).body.entries[0]).toMatchObject({ what: odd, after: first });
    expect(await work.head()).toBe(first);
  });

  test('stays the default, and a purge leaves it alone', async () => {
    const changed = await api(ann, 'PATCH repos/ann/main', { defaultBranch: 'side', allowBroken: true });
    expect(outcome(changed)).toBe('403 protected');
    await work.git('push', work.to, ':side');
    const purged = await work.ask(ann, 'purge', { plan: (await work.ask(ann, 'purge')).body.plan });
    expect([purged.body.commits.length, await work.head()]).toEqual([1, first]);
  });

  const [R, repo] = ['repos/ann/main', 'ann/main'];
  test.each([
    [`${R}/commits`, { message: 'Remove', base: 'main', files: [{ path: 'user.stp', remove: true }] }],
    [`${R}/releases`, { model: 'm', anchor: partName(0), path: 'release.p21' }],
    [`${R}/restore`, { path: 'user.stp' }],
    [`${R}/place`, { path: 'rig.stp', name: 'one', model: work.at(`m/${partName(0)}.stp`), at: [0, 0, 0] }],
    [`${R}/lock`, { path: 'user.stp' }],
    [
      'links',
      { workplan: work.at('plan.stp'), workpiece: work.at('piece.stp'), as: 'as-is', repo, path: 'job.stp' },
    ],
    ['federations', { models: [work.at('house.ifc')], repo, path: 'all.ifc' }],
    ['adoptions', { uri: work.at('part.stp'), files: [work.at('user.stp')] }],
  ])('refuses a commit by %s, and takes it as a proposal', async (route, body) => {
    if (route.endsWith('restore')) {
      const { commit: from } = await work.propose(bob, { 'user.stp': PART });
      Object.assign(body, { from });
    }
    const refused = await api(ann, route, { ...body, allowBroken: true });
    expect([outcome(refused), refused.body.detail]).toEqual([
      '403 needs-proposal',
      expect.stringContaining('"propose": true'),
    ]);
    const { proposal, commit: head } = (await api(ann, route, { ...body, propose: true })).body;
    const made = (await work.ask(ann, `proposals/${proposal}`)).body;
    expect([made.head, made.changes.count, await work.head()]).toEqual([head, 1, first]);
  });

  test('is open again once the protection is lifted, and the log tells of both', async () => {
    expect(outcome(await work.ask(bob, 'DELETE protection'))).toBe('403 forbidden');
    await work.ask(ann, 'DELETE protection');
    expect((await work.change({ 'a.txt': 'a' })).code).toBe(0);
    const { entries } = (await work.ask(ann, 'log?kind=settings')).body;
    expect(entries.map(({ what, before, after }) => [what, before, after])).toEqual([
      ['approvals for the default branch', '1', null],
      ['approvals for the default branch', null, '1'],
    ]);
  });

  test('that has no commit yet is not replaced by the first other branch, and starts from a proposal', async () => {
    await api(ann, 'repos', { name: 'empty' });
    await api(ann, 'PUT repos/ann/empty/protection', { approvals: 0 });
    expect(
      (await work.git('push', remote(url, ann, 'ann/empty'), 'HEAD:refs/heads/master')).stderr,
    ).toContain('main is protected');
    const { commit: head } = (await commit(ann, 'ann/empty', { 'a.txt': 'a' }, { propose: true })).body;
    expect(outcome(await api(ann, 'repos/ann/empty/proposals/1/merge', { head }))).toBe('done');
  });
});

describe('approvals', async () => {
  const work = await protectedRepository('approved', { 'a.txt': 'a' }, { approvals: 2 });
  const { ask, approve, merge, lacking } = work;
  const edit = (text) => work.git('commit', '--allow-empty', '-m', text);
  const states = async ({ proposal }) =>
    (await ask(dee, `proposals/${proposal}`)).body.approvals
      .map(({ user, state }) => `${user} ${state}`)
      .sort();

  test("are for one head, once for each writer, and not the author's own", async () => {
    await edit('First');
    const earlier = await work.pushProposal(bob, 'topic');
    expect(outcome(await approve(bob, earlier))).toBe('403 own-change');
    expect(outcome(await approve(dee, earlier))).toBe('403 forbidden');
    for (const account of [ann, ann]) expect(outcome(await approve(account, earlier))).toBe('done');
    expect((await merge(ann, earlier, { allowBroken: true })).body).toMatchObject({
      code: 'needs-approval',
      needs: [{ kind: 'branch', count: 2, approvedBy: ['ann'], isMet: false }],
    });

    await edit('Second');
    const later = await work.pushProposal(bob, 'topic');
    expect(outcome(await approve(cy, earlier))).toBe('409 conflict');
    await approve(cy, later);
    expect(await states(later)).toEqual(['ann outdated', 'cy counts']);
    expect(await lacking(later)).toEqual(['A change to the protected branch needs 2 approvals, and has 1.']);
    await approve(ann, later);
    const { commit: after } = (await merge(bob, later)).body;
    expect((await ask(ann, 'log?kind=ref')).body.entries).toMatchObject([
      { actor: 'bob', after, proposal: later.proposal },
      { before: null },
    ]);
  });

  test('are not from whoever pushed the head, though another proposed it', async () => {
    await edit("Cy's work");
    await work.git('push', remote(url, cy, 'ann/approved'), 'HEAD:refs/heads/cy');
    const made = await work.pushProposal(dee, 'for-cy');
    await work.git('push', work.to, 'HEAD:refs/heads/trial');
    expect([outcome(await approve(cy, made)), outcome(await approve(ann, made))]).toEqual([
      '403 own-change',
      'done',
    ]);
  });

  const setState = (state) =>
    closing(openInstallation(places), ({ catalog }) =>
      catalog.updateTable('users').set({ state }).where('name', '=', 'cy').execute(),
    );
  const setAccess = (access) => ask(ann, 'PUT collaborators/cy', { access });

  test('count only while their user may write and is enabled', async () => {
    const made = await work.propose(bob, { 'b.txt': 'b' });
    for (const account of [ann, cy]) await approve(account, made);
    for (const [set, bad, good] of [
      [setAccess, 'read', 'write'],
      [setState, 'disabled', 'active'],
    ]) {
      await set(bad);
      expect([await states(made), outcome(await merge(bob, made))]).toEqual([
        ['ann counts', 'cy no-access'],
        '409 needs-approval',
      ]);
      await set(good);
    }
    expect(outcome(await merge(bob, made))).toBe('done');
  });

  test.each([
    [
      'an approval is withdrawn',
      ({ proposal }) => ask(cy, `DELETE proposals/${proposal}/approvals`),
      '409 needs-approval',
    ],
    [
      'the proposal is closed',
      ({ proposal }) => ask(bob, `POST proposals/${proposal}/close`),
      '409 not-open',
    ],
  ])(
    'a merge that has passed its checks stops if %s before the ref moves',
    async (name, meanwhile, refusal) => {
      const [made, before] = [await work.propose(bob, { 'c.txt': name }), await work.head()];
      for (const account of [ann, cy]) await approve(account, made);
      const waiting = vi.spyOn(MoveLog.prototype, 'begin').mockImplementationOnce(async function () {
        waiting.mockRestore();
        await meanwhile(made);
        return this.begin();
      });
      expect([outcome(await merge(bob, made)), await work.head()]).toEqual([refusal, before]);
    },
  );

  test('can be asked for, of those who could give them, who are told once for each head', async () => {
    await edit('To be reviewed');
    const made = await work.pushProposal(dee, 'asking');
    const askOf = (user) => ask(dee, `proposals/${made.proposal}/reviewers`, { user });
    const told = async () =>
      (await rowsOf(places, 'notifications')).filter(({ kind }) => kind === 'review').length;
    for (const user of ['dee', 'admin', 'nobody']) expect(outcome(await askOf(user))).toBe('422 no-reviewer');
    await askOf('cy');
    expect([(await askOf('cy')).body.reviewers, await told()]).toEqual([['cy'], 1]);
    expect((await approve(cy, made)).body.reviewers).toEqual([]);
    await edit('Mended');
    await work.pushProposal(dee, 'asking');
    expect([(await askOf('cy')).body.reviewers, await told()]).toEqual([['cy'], 2]);
  });
});

describe('the owners of paths', async () => {
  const files = { 'notes/a.txt': 'a' };
  await writeAssembly({ parts: 2, fanOut: 2, sides: 3 }, (name, text) => {
    files[`m/${name}`] = text;
  });
  await api(cy, 'orgs', { name: 'fasteners' });
  const [ours, theirs] = [0, 1].map((part) => `m/${partName(part)}.stp`);
  const pathOwners = [
    { path: ours, owners: ['fasteners'] },
    { path: theirs, owners: ['ann'] },
    { path: 'notes/', owners: ['ann', 'bob'] },
  ];
  const work = await protectedRepository('owned', files, { approvals: 0, pathOwners });
  const { ask, approve, merge, lacking } = work;

  test('answer each for their part of one split model, an organisation through its present members', async () => {
    const { id } = await upload(dee, 'part.stp', partFile(0, 1, 3));
    const checkin = { path: `${partName(0)}.stp`, upload: id, checkin: `m#${partName(0)}` };
    const made = (
      await ask(dee, 'commits', { message: 'Longer', base: 'main', propose: true, files: [checkin] })
    ).body;
    for (const account of [ann, bob]) await approve(account, made);
    expect(await lacking(made)).toEqual([`A change to ${ours} needs the approval of fasteners.`]);
    expect(outcome(await merge(ann, made))).toBe('409 needs-approval');
    await api(cy, 'PUT orgs/fasteners/members/bob', { role: 'read' });
    expect(outcome(await merge(ann, made))).toBe('done');
  });

  test('are asked about a move out of their paths, and not about what the branch has already', async () => {
    const moves = [{ path: 'notes/a.txt', moveTo: 'a.txt' }];
    const moved = (await ask(dee, 'commits', { message: 'Move', base: 'main', propose: true, files: moves }))
      .body;
    expect(await lacking(moved)).toEqual(['A change to notes/a.txt needs the approval of ann or bob.']);

    const both = await work.propose(dee, { 'notes/a.txt': 'b', 'free.txt': 'b' });
    const same = await work.propose(cy, { 'notes/a.txt': 'b' });
    await approve(bob, same);
    expect([
      outcome(await merge(cy, both)),
      outcome(await merge(cy, same)),
      outcome(await merge(cy, both)),
    ]).toEqual(['409 needs-approval', 'done', 'done']);
  });

  test('stay when only the number changes, and unsound rules change nothing', async () => {
    for (const [change, refusal] of [
      [{ pathOwners: [{ path: '../m', owners: ['ann'] }] }, '400 invalid-path'],
      [{ pathOwners: [{ path: 'm', owners: ['nobody'] }] }, '404 no-user'],
      [{ approvals: null }, '400 invalid-request'],
      [{ approvals: -1 }, '400 invalid-request'],
      [{ aprovals: 1 }, '400 invalid-request'],
    ])
      expect(outcome(await ask(ann, 'PUT protection', change))).toBe(refusal);
    expect((await ask(ann, 'PUT protection', { approvals: 1 })).body).toEqual({
      approvals: 1,
      releaseApprovals: 0,
      pathOwners,
    });
  });
});

describe('releases that need approval', async () => {
  const RELEASED = workpiece();
  const offering = (file) =>
    model({ anchors: `<shape>=<${file}#part>;<credentials>=\${status:'released'};` });
  const files = { 'old.stp': RELEASED, 'part.stp': PART, 'by-hand.stp': offering('part.stp') };
  const work = await protectedRepository('releasing', files, { releaseApprovals: 1 });
  const refusalOf = (path) => `A change to the release in ${path} needs 1 approval.`;

  test('do not stop other work', async () => {
    expect(
      (
        await work.change({
          'draft.stp': workpiece({ status: 'draft' }),
          'a.zip': await zip({ 'a.txt': 'a' }),
          'a.txt': 'a',
        })
      ).code,
    ).toBe(0);
    expect((await work.git('push', work.to, 'HEAD~:refs/tags/v1', 'HEAD~:refs/heads/side')).code).toBe(0);
    expect((await work.git('push', work.to, 'HEAD:side')).code).toBe(0);
  });

  test('are not pushed, however they are written', async () => {
    const changes = {
      'draft.stp': RELEASED,
      'old.stp': null,
      'notes.txt': `/* ${'x'.repeat(100)} */${RELEASED}`,
      'packed.bin': gzipSync(RELEASED),
      'kit.zip': await zip({ 'ISO-10303.p21': PART, 'inner.zip': await zip({ 'a.stp': RELEASED }) }),
      'later.bin': `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 5\n`,
    };
    for (const [path, bytes] of Object.entries(changes))
      expect((await work.change({ [path]: bytes }, ...ALLOW_BROKEN)).said[0]).toBe(refusalOf(path));
    // This release has no record of its geometry, so it would pass to whatever the part becomes.
    expect((await work.change({ 'part.stp': PART.replace('PART', 'OTHER') })).said[0]).toBe(
      refusalOf('by-hand.stp'),
    );
  });

  test('come neither as a symbolic link, nor on a tag or another branch, nor by the tag editor', async () => {
    const blob = (await work.git('rev-parse', 'HEAD:old.stp')).stdout.trim();
    await work.git('update-index', '--add', '--cacheinfo', `120000,${blob},link.stp`);
    await work.git('commit', '-m', 'Link');
    for (const ref of ['heads/main', 'heads/side', 'heads/new', 'tags/v2'])
      expect((await work.git('push', work.to, `HEAD:refs/${ref}`)).stderr).toContain(refusalOf('link.stp'));
    const tagging = {
      message: 'Tag',
      base: 'main',
      files: [{ path: 'old.stp', anchor: 'credentials', tags: { stage: 'design' } }],
    };
    expect((await work.ask(ann, 'commits', tagging)).body.reason).toBe(refusalOf('old.stp'));
  });

  test('land by an approved proposal, and are not undone by another default branch', async () => {
    const made = await work.propose(bob, { 'draft.stp': RELEASED });
    expect(await work.lacking(made)).toEqual([
      'A change to the release in draft.stp needs 1 approval, and has none.',
    ]);
    expect(outcome(await work.merge(bob, made))).toBe('409 needs-approval');
    await work.approve(cy, made);
    expect(outcome(await work.merge(bob, made))).toBe('done');
    const [entry] = (await work.ask(ann, 'log?kind=release')).body.entries;
    expect(entry).toMatchObject({ actor: 'bob', what: 'draft.stp on main', proposal: made.proposal });
    expect(outcome(await api(ann, 'PATCH repos/ann/releasing', { defaultBranch: 'side' }))).toBe(
      '403 protected',
    );
  });
});
