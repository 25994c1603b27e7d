import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { merge } from '../../../model/index.ts';
import { cloneWith } from '../../support/clones.ts';
import { REVISIONS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';

const NAMES = ['wall', 'window', 'table', 'extension'];
const pathOf = (name) => `${REVISIONS}branches/${name}.ifc`;

test.each([
  ['merge', false],
  ['rebase', true],
])('git %s joins four real branches of a house as merge does (split: %s)', async (command, isSplit) => {
  const branches = Object.fromEntries(NAMES.map((name) => [name, readFileSync(pathOf(name))]));
  const clone = await cloneWith(readFileSync(pathOf('base')), branches, { isSplit, ending: 'ifc' });
  const output = join(folderWith({ 'all.ifc': branches.wall }).path, 'all.ifc');
  for (const name of NAMES.slice(1)) {
    await merge(resolver(), pathOf('base'), output, pathOf(name), { output });
    let result = await clone.run(command, name);
    // Git stops wherever the merge needs a new master and only one side changed that file.
    while (isSplit && result.stdout.includes('The sides do not conflict')) {
      await clone.succeed('resolve-models');
      result = await clone.run(command, '--continue');
    }
    expect(result.code, result.stdout + result.stderr).toBe(0);
  }
  await clone.expectModel(readFileSync(output));
});
