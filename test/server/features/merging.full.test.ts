/** Proposals, uploads and check-ins merge by meaning with what the branch has gained since their base. */
import { expect, test } from 'vitest';
import { edited, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { expectSame, hostedModel, MASTER } from '../../support/hosted-models.ts';
import { hosting } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';

const server = await hosting();
const { api, repository, url, ann, bob } = server;

const step = (...changes) => stepExport(edited(machine, ...changes));
const arm =
  (length) =>
  ({ parts }) =>
    Object.assign(parts.arm, { size: [length, 10, 10] });
const redBolt = ({ parts }) => Object.assign(parts.bolt, { colour: [1, 0, 0] });
const thickFrame = ({ parts }) => Object.assign(parts.frame, { size: [100, 60, 8] });

test.each(['split', 'file'])(
  'two walls that are added to one storey at once both arrive (%s, in LFS)',
  async (as) => {
    const wall =
      (id, x) =>
      ({ storeys }) =>
        storeys[0].walls.push({ id, at: [x, 0, 0], size: [900, 100, 2800] });
    const [east, west] = [wall('east', 4000), wall('west', -4000)];
    const model = await hostedModel(server, ifcExport(house()), as, {
      '.gitattributes': '*.stp filter=lfs\n*.ifc filter=lfs\n',
    });
    const proposals = [
      await model.propose(bob, ifcExport(edited(house, east), { seed: 1 })),
      await model.propose(ann, ifcExport(edited(house, west), { seed: 2 })),
    ];
    const answers = await Promise.all(proposals.map((proposal) => model.merge(proposal)));
    expect(answers).toMatchObject([{ status: 200 }, { status: 200 }]);
    await model.expectModel(ifcExport(edited(house, east, west)));
    await model.git('fetch', model.to, 'main');
    const filesWith = async (text) =>
      (await model.git('grep', '-l', text, 'FETCH_HEAD', '--', '*.stp', '*.ifc')).stdout;
    expect(await filesWith('git-lfs')).toContain('FETCH_HEAD:m');
    expect(await filesWith('ENDSEC')).toBe('');
  },
);

test.each([
  ['ours', 90],
  ['theirs', 95],
])('a conflict is listed by meaning, and taking %s settles it', async (side, length) => {
  const model = await hostedModel(server, step());
  const proposal = await model.propose(bob, step(arm(95), redBolt));
  const { commit: target } = (await model.send(ann, step(arm(90)))).body;
  const conflict = { conflicts: [MASTER], modelConflicts: [{ path: MASTER, name: 'arm' }], target };
  expect(await model.preview(proposal)).toMatchObject(conflict);
  expect(await model.merge(proposal)).toMatchObject({ status: 409, body: conflict });
  const stale = await model.merge(proposal, { take: { arm: side }, target: model.base });
  expect(stale).toMatchObject({ status: 409, body: conflict });
  expect(await model.merge(proposal, { take: { [`${MASTER}#arm`]: side }, target })).toMatchObject({
    status: 200,
  });
  await model.expectModel(step(arm(length), redBolt));
});

test('a pushed edit of a part conflicts with its removal', async () => {
  const model = await hostedModel(server, step());
  await model.git('pull', model.to, 'main');
  model.write({
    'm/arm.stp': (await request(url, ann, `/${model.name}/at/main/m/arm.stp`)).body.replace(
      "PRODUCT('arm','arm',''",
      "PRODUCT('arm','arm','forged'",
    ),
  });
  await model.git('commit', '--all', '--message', 'Forge the arm');
  await model.git('push', model.to.replace(/\.git$/, '/proposals.git'), 'HEAD:refs/heads/forged');
  const [{ number: proposal, head: commit }] = (await api(ann, `repos/${model.name}/proposals`)).body
    .proposals;
  await model.send(
    ann,
    step(thickFrame, ({ joint }) => joint.uses.shift()),
  );
  expect((await model.merge({ proposal, commit })).body.modelConflicts).toMatchObject([{ name: 'arm' }]);
});

test.each(['split', 'file'])('an upload merges against the revision that was downloaded (%s)', async (as) => {
  const model = await hostedModel(server, step(), as);
  await model.send(ann, step(arm(90)));
  expect(await model.send(ann, step(redBolt))).toMatchObject({ status: 201 });
  await model.expectModel(step(arm(90), redBolt));
  const late = step(arm(95), thickFrame);
  expect(await model.send(ann, late)).toMatchObject({
    status: 409,
    body: { modelConflicts: [{ name: 'arm' }] },
  });
  expect(await model.send(ann, late, { take: { arm: 'theirs' } })).toMatchObject({ status: 201 });
  await model.expectModel(step(arm(95), redBolt, thickFrame));
});

test('text in the encoding that the attributes name survives a merge', async () => {
  const named = (text) => Buffer.from(text.replace("'steel'", "'\x93\x53'"), 'latin1');
  const model = await hostedModel(server, named(step()), 'file', {
    '.gitattributes': '*.stp encoding=shift_jis\n',
  });
  await model.send(ann, named(step(arm(90))));
  await model.send(ann, named(step(redBolt)));
  await model.expectModel(step(arm(90), redBolt).replace("'steel'", "'\\X2\\9244\\X0\\'"));
});

test('a fragment with raw text in another encoding is not merged, and the answer says why', async () => {
  const model = await hostedModel(server, step(), 'split', {
    '.gitattributes': '*.stp encoding=shift_jis\n',
  });
  const proposal = await model.propose(bob, step(redBolt));
  const frame = (await request(url, ann, `/${model.name}/at/main/m/frame.stp`)).body;
  await model.send(
    ann,
    Buffer.from(frame.replace("'steel'", "'\x93\x53'"), 'latin1'),
    {},
    { path: 'm/frame.stp', as: 'file' },
  );
  expect(await model.preview(proposal)).toMatchObject({
    conflicts: [MASTER],
    obstacles: ['m/frame.stp belongs to a split model, and has raw text in shift_jis. Save it as UTF-8.'],
  });
});

test('a piece is checked out, and checked in after others have changed the model', async () => {
  const model = await hostedModel(server, step());
  const piece = await api(bob, `checkout?uri=${model.at('m')}%23arm`);
  await expectSame(piece.body, stepExport(machine().parts.arm));
  const checkIn = (text, more = {}, checkin = 'm#arm') =>
    model.send(ann, text, more, { as: undefined, checkin });
  expect((await checkIn(piece.body)).body).toMatchObject({ commit: null });

  await model.send(ann, step(redBolt));
  const longer = stepExport(edited(machine, arm(90)).parts.arm, { seed: 3 });
  expect(await checkIn(longer)).toMatchObject({ status: 201, body: { paths: ['m/arm.stp'] } });
  await model.expectModel(step(arm(90), redBolt));

  const refusals = [
    await checkIn(longer, { base: null }),
    await checkIn(longer, {}, 'other#arm'),
    await checkIn(longer, {}, 'm#nothing'),
    await model.send(ann, longer),
  ];
  expect(refusals.map(({ body }) => body.code)).toEqual([
    'invalid-request',
    'not-a-split',
    'no-anchor',
    'piece-of-model',
  ]);
  expect(JSON.stringify(refusals.map(({ body }) => body))).not.toMatch(/scratch|--replace/);
});

test('replace splits a piece over the whole model', async () => {
  const model = await hostedModel(server, step());
  const joint = stepExport(machine().joint);
  expect(await model.send(ann, joint, {}, { replace: true })).toMatchObject({ status: 201 });
  await model.expectModel(joint);
});

test('three addresses merge into a download', async () => {
  const files = { base: step(), ours: step(arm(90)), theirs: step(arm(95), redBolt) };
  const { at } = await repository(
    'ann/three',
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.stp`, text])),
  );
  const uris = { base: at('base.stp'), ours: at('ours.stp'), theirs: at('theirs.stp') };
  expect(await api(ann, 'merge', uris)).toMatchObject({
    status: 409,
    body: { modelConflicts: [{ name: 'arm' }] },
  });
  await expectSame(
    (await api(ann, 'merge', { ...uris, take: { arm: 'ours' } })).body,
    step(arm(90), redBolt),
  );
});
