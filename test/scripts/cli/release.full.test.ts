import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { AS1, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

test('a released part is linked and machined, and a new export of it fails the audit', async () => {
  const workplan = readFileSync('examples/workplan.stp');
  const { path } = folderWith({ 'first.stp': AS1, 'second.stp': WITH_OTHER_BOLT, 'workplan.stp': workplan });
  const run = (line) => anchorage(path, line.split(' '));
  for (const line of [
    'split first.stp -o rig',
    'release rig#bolt -o bolt.p21',
    'expose workplan.stp -o plan.p21',
    'link plan.p21 bolt.p21 --as to-be -o job.stp',
    'check --strict bolt.p21',
    'flatten job.stp -o flat.stp',
    'nc job.stp',
    'audit job.stp',
    'split second.stp -o rig',
  ])
    expect({ line, ...(await run(line)) }).toMatchObject({ line, code: 0 });
  expect(await run('audit job.stp')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Its geometry has changed since it was released.'),
  });
});
