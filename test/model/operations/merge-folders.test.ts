/** Split folders merge by meaning, and keep each side's files, names, tags and pins. */
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { audit, diff, lock, merge, split } from '../../../model/index.ts';
import { edited, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { changedFiles, filesIn, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';

async function branches(make, write, our, their) {
  const folder = folderWith({
    'base.x': write(make()),
    'ours.x': write(edited(make, our), { seed: 1 }),
    'theirs.x': write(edited(make, their), { seed: 2 }),
    'both.x': write(edited(make, our, their)),
  });
  const at = (name) => join(folder.path, name);
  await split(resolver(), at('base.x'), { output: at('base') });
  for (const side of ['ours', 'theirs']) {
    cpSync(at('base'), at(side), { recursive: true });
    await split(resolver(), at(`${side}.x`), { output: at(side) });
  }
  const run = (output = 'merged', options = {}) =>
    merge(resolver(), at('base'), at('ours'), at('theirs'), { output: at(output), ...options });
  const edit = (side, change) =>
    folder.write({ [`${side}/ISO-10303.p21`]: change(filesIn(at(side))['ISO-10303.p21']) });
  async function expectBoth(output = 'merged') {
    expect(await audit(resolver(), at(output))).toMatchObject({ ok: true });
    expect(await diff(resolver(), at(output), at('both.x'))).toMatchObject({ same: true });
  }
  return { ...folder, at, run, edit, expectBoth };
}

const longArm = ({ parts }) => Object.assign(parts.arm, { size: [90, 10, 10] });
const redBolt = ({ parts }) => Object.assign(parts.bolt, { colour: [1, 0, 0] });
const added =
  (title, size) =>
  ({ uses }) =>
    uses.push({ part: { title, size, description: String(size), colour: [0, 1, 0] }, at: size });

test("a fragment that one side changed keeps that side's bytes", async () => {
  const { at, run, expectBoth } = await branches(machine, stepExport, longArm, redBolt);
  expect(await run()).toMatchObject({ merged: true, diagnostics: [] });
  await expectBoth();
  expect(changedFiles(filesIn(at('merged')), filesIn(at('ours')))).toEqual(
    changedFiles(filesIn(at('base')), filesIn(at('theirs'))),
  );
  expect(changedFiles(filesIn(at('merged')), filesIn(at('theirs')))).toEqual(['arm.stp']);
});

test('two edits to one storey merge, into the folder of ours', async () => {
  const built =
    (id) =>
    ({ storeys }) =>
      storeys[0].walls.push({ id, at: [id.length, 0, 0], size: [900, 100, 2000], type: 'outer' });
  const { at, run, expectBoth } = await branches(house, ifcExport, built('east'), built('pantry'));
  expect(await run('ours')).toMatchObject({
    written: [at('ours/ground.ifc'), at('ours/ISO-10303.p21')],
    removed: [],
  });
  await expectBoth('ours');
});

test('a part that theirs removed leaves the folder, and its name stays retired', async () => {
  const { at, run, expectBoth } = await branches(
    machine,
    stepExport,
    added('washer', [6, 6, 1]),
    ({ uses }) => uses.shift(),
  );
  expect(await run('ours')).toMatchObject({ removed: [at('ours/frame.stp')] });
  await expectBoth('ours');
  expect(filesIn(at('ours'))['ISO-10303.p21']).toContain("!RETIRED('frame',");
});

test('where both sides gave one name to different parts, that of ours keeps it', async () => {
  const { at, run, expectBoth } = await branches(
    machine,
    stepExport,
    added('SOLID', [7, 1, 1]),
    added('SOLID', [1, 8, 1]),
  );
  const { diagnostics } = await run();
  await expectBoth();
  expect(diagnostics.map(({ code }) => code)).toContain('renamed-anchor');
  expect(filesIn(at('merged'))).toMatchObject({
    'solid-3.stp': expect.stringContaining("'7,1,1'"),
    'solid-4.stp': expect.stringContaining("'1,8,1'"),
  });
});

test('tags and value anchors of both sides are kept, and two values of one tag are a conflict', async () => {
  const { at, run, edit } = await branches(machine, stepExport, longArm, redBolt);
  edit('ours', (text) => text.replace('#arm>;', "#arm>{owner:'a'}{stage:'draft'};"));
  edit('theirs', (text) =>
    text.replace('#arm>;', "#arm>{mass:2}{stage:'final'};").replace('ANCHOR;', "ANCHOR;\n<note>='kept';"),
  );
  expect((await run()).conflicts).toEqual([
    { name: 'arm', title: 'arm', what: 'tag stage', ours: "'draft'", theirs: "'final'" },
  ]);
  expect(existsSync(at('merged'))).toBe(false);
  await run('merged', { take: { arm: 'theirs' } });
  expect((await resolver().resolve(`${at('merged')}#arm`)).tags).toEqual({
    owner: 'a',
    stage: 'final',
    mass: 2,
  });
  expect(await resolver().resolve(`${at('merged')}#note`)).toMatchObject({ value: 'kept' });
});

test('pins are made anew', async () => {
  const { at, run, write, expectBoth } = await branches(machine, stepExport, longArm, ({ parts }) =>
    Object.assign(parts.arm, { material: 'tin' }),
  );
  for (const side of ['base', 'ours', 'theirs'])
    write({
      [`${side}/ISO-10303.p21`]: await collect(
        (await lock(resolver(), at(`${side}/ISO-10303.p21`))).content.chunks(),
      ),
    });
  await run();
  await expectBoth();
  expect(new Set((await audit(resolver(), at('merged'))).files.slice(1).map(({ digest }) => digest))).toEqual(
    new Set(['match']),
  );
});

test('a side that lacks a fragment is refused, and so is a file in the way', async () => {
  const { at, run, write } = await branches(machine, stepExport, longArm, redBolt);
  write({ 'merged/arm.stp': stepExport(machine()) });
  await expect(run()).rejects.toMatchObject({ code: 'not-a-fragment' });
  rmSync(at('theirs/frame.stp'));
  await expect(run('other')).rejects.toMatchObject({
    code: 'not-a-split',
    message: expect.stringContaining('frame.stp'),
  });
});
