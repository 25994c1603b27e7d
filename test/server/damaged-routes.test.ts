import { expect, test } from 'vitest';
import { corrupt, DAMAGE, folderOf } from '../support/damage.ts';
import { PART } from '../support/folder.ts';
import { hosting } from '../support/hosting.ts';
import { request } from '../support/programs.ts';

const { repository, api, commit, ann, bob, url, places, stop, start } = await hosting();
const kinds = { ...DAMAGE, 'bad-blob': corrupt('HEAD:part.stp') };
const works = {};
// Trees are remembered by id, so no two may be alike.
for (const kind of Object.keys(kinds))
  works[kind] = await repository(`ann/${kind}`, { 'part.stp': PART, 'kind.txt': kind });
await stop();
for (const [kind, damage] of Object.entries(kinds)) await damage(await folderOf(places, `ann/${kind}`));
await start();

test.each(Object.keys(kinds))(
  'a repository with %s says that it is damaged, to its readers alone',
  async (kind) => {
    const [name, file] = [`ann/${kind}`, `/ann/${kind}/at/main/part.stp`];
    const said = expect.stringMatching(`${name} is damaged.*backup`);
    for (const route of [file, `/api/v1/repos/${name}/tree`, `/api/v1/resolve?uri=${file}%23part`]) {
      expect([route, (await request(url, ann, route)).body.detail]).toEqual([route, said]);
      expect((await request(url, bob, route)).body.detail).not.toContain('damaged');
    }
    expect((await api(ann, `repos/${name}/audits`)).status).toBe(200);
    if (!(kind in DAMAGE)) return;
    expect((await works[kind].git('ls-remote', works[kind].to)).stderr).toEqual(said);
    expect((await commit(ann, name, { 'new.txt': 'new' })).body.detail).toEqual(said);
  },
);
