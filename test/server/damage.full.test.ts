import { describe, expect, test } from 'vitest';
import { DAMAGE, folderOf } from '../support/damage.ts';
import { model, PART, using } from '../support/folder.ts';
import { hosting, PUBLIC } from '../support/hosting.ts';

const { repository, api, ann, bob, places, stop, start } = await hosting();
const UUID = '3f2b8c1e-7a44-4d0e-9b6f-0c5d2e8a1b3';
const cases = [];
for (const [at, kind] of Object.keys(DAMAGE).entries()) {
  const [name, uuid] = [`bob/${kind}`, UUID + at];
  const parts = await repository(`ann/${kind}`, { [`${kind}.stp`]: PART }, ...PUBLIC);
  const lost = await repository(name, {
    [`${kind}.stp`]: using(parts.at(`${kind}.stp`)),
    'named.stp': model({ anchors: `<${uuid}>=#1;<part>=#1;`, data: '#1=WASHER();' }),
  });
  await repository(`${name}-user`, { 'a.stp': using(lost.at('named.stp')) });
  cases.push({ kind, name, uuid, parts, lost });
}
await stop();
for (const { kind, name } of cases) await DAMAGE[kind](await folderOf(places, name));
await start();

describe.each(cases)('a private repository with $kind', ({ kind, name, uuid, parts, lost }) => {
  test('is left out of search and backlinks, and named to those who may see it', async () => {
    const [search, backlinks] = [`search?q=${kind}.stp`, `backlinks?uri=${parts.at(`${kind}.stp`)}`];
    expect((await api(bob, search)).body).toMatchObject({
      files: [{ uri: parts.at(`${kind}.stp`) }],
      damaged: [name],
    });
    expect((await api(bob, backlinks)).body).toEqual({ backlinks: [], damaged: [name] });
    expect((await api(ann, backlinks)).body).toEqual({ backlinks: [] });
    expect((await api(bob, 'repos')).status).toBe(200);
  });

  test('is named by the registry, which does not take it for absent', async () => {
    expect((await api(bob, `registry/${uuid}`)).body.detail).toContain(`${name} is damaged`);
    expect((await api(ann, `registry/${uuid}`)).status).toBe(404);
  });

  test("holds up nobody else's push", async () => {
    const { code, said } = await parts.change({ [`${kind}.stp`]: `${PART}\n` });
    expect([code, said]).toEqual([0, [expect.stringMatching(/warning: A private repository is damaged/)]]);
  });

  test('is named by its own audit, and by those of its users', async () => {
    const audit = async (of) => (await api(bob, `POST repos/${of}/audits?wait=1`)).body.diagnostics[0];
    expect((await audit(name)).code).toBe('damaged-object');
    expect((await audit(`${name}-user`)).message).toContain(`${name} is damaged`);
    expect((await api(ann, `resolve?uri=${lost.at('named.stp%23part')}`)).body.reason).toBe('no-file');
  });
});
