import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cloneWith, setUp } from '../../support/clones.ts';
import { edited, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { folderWith, TRACKED } from '../../support/folder.ts';
import { git } from '../../support/programs.ts';

const step = (...changes) => stepExport(edited(machine, ...changes));
const ifc = (...changes) => ifcExport(edited(house, ...changes));
const resize = (length) => (design) => Object.assign(design.parts.arm, { size: [length, 10, 10] });
const paint = (design) => Object.assign(design.parts.arm, { colour: [0, 1, 0] });
const fire = (wall, rating) => (design) => Object.assign(design.walls[wall].properties, { Fire: rating });
const remove = (design) => design.uses.shift();
const use = (design) => design.joint.uses.push({ part: design.parts.frame, at: [0, 0, 50] });
const EDITS = { stp: [step, resize(90), paint], ifc: [ifc, fire('north', 'F60'), fire('south', 'F90')] };

/** Theirs leaves the master alone, so no file has changed on both sides, and git never calls the driver. */
async function cloneWithDisjointSides() {
  const clone = await cloneWith(step(), { ours: step(remove), theirs: step(use) }, { isSplit: true });
  await clone.succeed('checkout', 'theirs');
  await clone.succeed('checkout', 'base', '--', `${clone.name}/ISO-10303.p21`);
  await clone.succeed('commit', '--amend', '--no-edit');
  await clone.succeed('checkout', 'ours');
  return clone;
}

test.each([
  ['merge', 'stp', false],
  ['rebase', 'ifc', false],
  ['merge', 'ifc', true],
  ['rebase', 'stp', true],
  ['cherry-pick', 'stp', true],
])('git %s keeps both edits of an %s model (split: %s)', async (command, ending, isSplit) => {
  const [make, ours, theirs] = EDITS[ending];
  const clone = await cloneWith(make(), { ours: make(ours), theirs: make(theirs) }, { ending, isSplit });
  await clone.succeed(command, 'theirs');
  await clone.expectModel(make(ours, theirs));
});

test.each([false, true])('LFS files merge in a linked work tree (split: %s)', async (isSplit) => {
  const sides = { ours: step(resize(90)), theirs: step(paint) };
  const clone = await cloneWith(step(), sides, { isSplit, files: TRACKED });
  const linked = join(folderWith().path, 'linked tree');
  await clone.succeed('worktree', 'add', '-b', 'linked', linked, 'ours');
  expect(await git(linked, 'pull', '--no-rebase', '--no-edit', '.', 'theirs')).toMatchObject({ code: 0 });
  await clone.expectModel(step(resize(90), paint), join(linked, clone.name));
  expect(await clone.succeed('show', `linked:${clone.name}${isSplit ? '/arm.stp' : ''}`)).toMatch(
    /^version /,
  );
});

test.each([
  ['merge', false],
  ['rebase', true],
])('a conflict stops git %s with both values, and a side can be taken', async (command, isSplit) => {
  const rate = (rating) => ifc(fire('north', rating));
  const sides = { ours: rate('F60'), theirs: ifc(fire('north', 'F90'), fire('gable', 'F0')) };
  const clone = await cloneWith(ifc(), sides, { isSplit, ending: 'ifc' });
  const { code, stdout, stderr } = await clone.run(command, 'theirs');
  expect(code).toBe(1);
  expect(stdout + stderr).toMatch(/F60[\s\S]*F90|F90[\s\S]*F60/);
  expect((await clone.run('grep', '<<<<<<<')).code).toBe(1);
  expect((await clone.run('resolve-models')).code).toBe(1);
  const [, name] = /^conflict (\S+?):? /m.exec(stdout + stderr);
  await clone.succeed('resolve-models', '--take', `${name}=${command === 'merge' ? 'ours' : 'theirs'}`);
  await clone.succeed(command, '--continue');
  await clone.expectModel(ifc(fire('north', 'F60'), fire('gable', 'F0')));
});

test.each(['merge', 'rebase', 'cherry-pick'])(
  'git %s stops at a new use of a removed part',
  async (command) => {
    const clone = await cloneWithDisjointSides();
    const { code, stdout, stderr } = await clone.run(command, 'theirs');
    expect(code).not.toBe(0);
    expect(stdout + stderr).toMatch(/^conflict frame/m);
    expect((await clone.run('commit', '-m', 'Too early')).code).not.toBe(0);
    await clone.succeed('resolve-models', '--take', `frame=${command === 'rebase' ? 'ours' : 'theirs'}`);
    await clone.succeed(command, '--continue');
    await clone.expectModel(step(use));
    expect(await clone.succeed('branch', '--show-current')).toBe('ours\n');
    expect(await clone.succeed('rev-list', '--count', '--first-parent', 'HEAD')).toBe('3\n');
  },
);

test('a rebase that stopped at another file still checks the model', async () => {
  const clone = await cloneWithDisjointSides();
  for (const branch of ['theirs', 'ours']) {
    await clone.succeed('checkout', branch);
    clone.write({ 'notes.txt': branch });
    await clone.succeed('add', '.');
    await clone.succeed('commit', '--amend', '--no-edit');
  }
  await clone.run('rebase', 'theirs');
  await clone.succeed('checkout', 'ours', '--', 'notes.txt');
  const { code, stdout, stderr } = await clone.run('rebase', '--continue');
  expect(code).not.toBe(0);
  expect(stdout + stderr).toMatch(/^conflict frame/m);
  await clone.succeed('resolve-models', '--take', 'frame=ours');
  await clone.succeed('rebase', '--continue');
  await clone.expectModel(step(use));
});

test('a settled merge that is aborted stops again', async () => {
  const clone = await cloneWithDisjointSides();
  await clone.run('cherry-pick', 'theirs');
  await clone.succeed('resolve-models', '--take', 'frame=theirs');
  await clone.succeed('cherry-pick', '--abort');
  expect((await clone.run('cherry-pick', 'theirs')).code).not.toBe(0);
});

test("a second setup changes nothing, and the user's own hook is left alone", async () => {
  const clone = await cloneWith(step(), { ours: step(paint) });
  const read = (name) => readFileSync(join(clone.path, '.git', name), 'utf8');
  const state = () => ['config', 'info/attributes', 'hooks/prepare-commit-msg'].map(read);
  const before = state();
  expect((await setUp(clone.path)).code).toBe(0);
  expect(state()).toEqual(before);
  expect(await clone.succeed('status', '--porcelain')).toBe('');
  expect(await clone.succeed('diff', 'base')).toMatch(/^diff my model.stp\n[\s\S]*arm/);
  rmSync(join(clone.path, '.git/hooks/prepare-commit-msg'));
  clone.write({ '.git/hooks/prepare-commit-msg': 'mine' });
  expect(await setUp(clone.path)).toMatchObject({ code: 1, stdout: expect.stringContaining('--check') });
  expect(read('hooks/prepare-commit-msg')).toBe('mine');
  expect(await setUp(folderWith().path)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not a git'),
  });
});
