import { expect, test } from 'vitest';
import { drawnBoxes, misplaced } from '../../support/drawn.ts';
import { hosting } from '../../support/hosting.ts';
import { staticServer } from '../../support/static-server.ts';
import { guid, tradeModel, wallBox } from '../../support/trades.ts';

const elsewhere = await staticServer({ '/steel.ifc': tradeModel('steel', { unit: 'feet', x: 20 }) });
const { api, repository, url, ann } = await hosting({ allowHosts: [elsewhere.host] });
const house = await repository('ann/house', {
  'arch.ifc': tradeModel('arch'),
  'old.ifc': tradeModel('old', { schema: 'IFC2X3' }),
});
const heating = await repository('ann/heating', {
  'heat.ifc': tradeModel('heat', { unit: 'millimetres', x: 10 }),
});
const hidden = await repository('bob/hidden', { 'secret.ifc': tradeModel('secret') });

const federate = (models, path) => api(ann, 'federations', { models, repo: 'ann/house', path });
const download = (address) => fetch(address, { headers: { authorization: `Bearer ${ann.token}` } });

test('models of this repository, another one and another server are committed as one', async () => {
  const files = [house.at('arch.ifc'), heating.at('heat.ifc'), `http://${elsewhere.host}/steel.ifc`];
  const made = await federate(['/ann/house/at/main/arch.ifc', ...files.slice(1)], 'whole/all.ifc');
  expect(made).toMatchObject({
    status: 201,
    body: { uri: house.at('whole/all.ifc'), files, diagnostics: [] },
  });
  expect(await (await download(made.body.uri)).text()).toContain(`(('../arch.ifc',$,$),('${files[1]}',$,$)`);

  const flat = await (await download(`${url}/api/v1/flatten?uri=${made.body.uri}`)).text();
  const walls = ['arch', 'heat', 'steel'].map((name, at) => [guid(name), wallBox(at * 10)]);
  expect(misplaced(walls, drawnBoxes(flat))).toEqual([]);
  const { nodes } = (await api(ann, `scene?uri=${made.body.uri}`)).body;
  expect(nodes.filter(({ parent }) => parent < 0)).toHaveLength(1);
  expect(nodes.filter(({ mesh }) => mesh)).toHaveLength(3);
});

test.each([
  ['mixed schemas', house.at('old.ifc'), 'incomplete'],
  ['a model that the caller may not read', hidden.at('secret.ifc'), 'no-file'],
  ['what is no web address', 'urn:house', 'invalid-request'],
])('%s: nothing is committed', async (_, model, code) => {
  expect((await federate([house.at('arch.ifc'), model], 'refused.ifc')).body.code).toBe(code);
  expect((await download(house.at('refused.ifc'))).status).toBe(404);
});

test('an existing file is not replaced', async () => {
  expect((await federate([house.at('arch.ifc')], 'old.ifc')).status).toBe(409);
});
