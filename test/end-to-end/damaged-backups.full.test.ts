import { lchownSync, lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rebuild } from '../../server/rebuild.ts';
import { backUp, restore } from '../../storage/installation/transfer.ts';
import { corrupt, DAMAGE, folderOf } from '../support/damage.ts';
import { folderWith, PART } from '../support/folder.ts';
import { hosting } from '../support/hosting.ts';
import { anchorage, request } from '../support/programs.ts';

const newFolder = () => join(folderWith().path, 'new');

test('backup, restore and reindex name each damaged repository, and do all the rest', async () => {
  const { repository, places, data, users, ann, stop } = await hosting({ places: { data: newFolder() } });
  const kinds = { ...DAMAGE, 'bad-blob': corrupt('HEAD:part.stp') };
  for (const kind of ['whole', ...Object.keys(kinds)]) await repository(`ann/${kind}`, { 'part.stp': PART });
  await stop();
  for (const [kind, damage] of Object.entries(kinds)) await damage(await folderOf(places, `ann/${kind}`));
  const [backup, restored] = [newFolder(), newFolder()];
  for (const args of [
    ['backup', '--data', data, '-o', backup],
    ['restore', backup, '--data', restored],
    ['reindex', '--data', data],
  ]) {
    const { code, stdout } = await anchorage('.', args);
    expect([code, stdout]).toEqual([1, expect.stringContaining('(repositories: 1')]);
    expect(stdout.match(/(?<=^error: .*?ann\/)[\w-]+/gm).sort()).toEqual(Object.keys(kinds).sort());
  }
  const { url, api } = await hosting({ places: { data: restored }, users });
  expect((await request(url, ann, '/ann/whole/at/main/part.stp')).body).toBe(PART);
  expect((await api(ann, 'POST repos/ann/bad-blob/audits?wait=1')).body.ok).toBe(false);
});

// Only root can give a folder to another account.
test.runIf(process.getuid() === 0)(
  "root works on another account's folder, and leaves nothing of its own there",
  async () => {
    const { repository, places, data, stop } = await hosting({ places: { data: newFolder() } });
    await repository('ann/parts', { 'part.stp': PART });
    await stop();
    // Opening a folder of the first format writes this file.
    rmSync(join(data, 'anchorage.json'));
    const pathsIn = (folder) =>
      ['', ...readdirSync(folder, { recursive: true })].map((name) => join(folder, name));
    const ownersIn = (folder) => [...new Set(pathsIn(folder).map((path) => lstatSync(path).uid))];
    const [backup, prepared] = [newFolder(), folderWith().path];
    for (const path of [...pathsIn(data), prepared]) lchownSync(path, 4321, 4321);

    expect(await backUp(places, backup)).toMatchObject({ repositories: 1, skipped: [] });
    expect(ownersIn(data)).toEqual([4321]);
    expect(await rebuild(places)).toEqual({ repositories: 1, failed: [] });
    await restore(backup, { data: prepared });
    expect([ownersIn(data), ownersIn(prepared)]).toEqual([[4321], [4321]]);
  },
);
