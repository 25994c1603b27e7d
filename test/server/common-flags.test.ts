import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith, model, PART } from '../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting } from '../support/hosting.ts';
import { JAPANESE, SHIFT_JIS } from '../support/legacy-text.ts';
import { staticServer } from '../support/static-server.ts';

const inGbk = Buffer.from(new TextDecoder('gbk').decode(Buffer.from(SHIFT_JIS, 'latin1')), 'utf16le')
  .swap16()
  .toString('hex')
  .toUpperCase();
const forwarding = (address) => model({ anchors: `<part>=<${address}>;` });

test('--offline sends nothing to other hosts', async () => {
  const other = await staticServer({ '/part.stp': PART, '/hook': '' });
  const { api, repository, ann } = await hosting({ offline: true, allowHosts: [other.host] });
  const { at, change } = await repository('ann/a', { 'a.stp': forwarding(`${other.url}/part.stp#part`) });
  expect((await api(ann, `resolve?uri=${at('a.stp%23part')}`)).body).toMatchObject({
    reason: 'unreachable',
    message: expect.stringContaining('runs offline'),
  });
  const hook = (await api(ann, 'repos/ann/a/webhooks', { url: `${other.url}/hook` })).body;
  await change({ 'b.stp': PART });
  await api(ann, 'repos/ann/a/audits?wait=1', {});
  await eventually(async () =>
    expect(JSON.stringify((await api(ann, `repos/ann/a/webhooks/${hook.id}`)).body)).toContain(
      'runs offline',
    ),
  );
  expect(other.requests).toEqual([]);
});

test('--encoding is for files that have no encoding attribute', async () => {
  const { api, upload, repository, ann } = await hosting({ encoding: 'cp932' });
  const { at } = await repository('ann/a', {
    'a.stp': JAPANESE,
    'b.stp': JAPANESE,
    '.gitattributes': 'b.stp encoding=gbk',
  });
  const shown = async (route) => JSON.stringify((await api(ann, route)).body);
  expect(await shown(`source?uri=${at('a.stp')}`)).toContain('部品表');
  expect(await shown(`flatten?uri=${at('a.stp')}`)).toContain('90E854C18868');
  expect(await shown(`flatten?uri=${at('b.stp')}`)).toContain(inGbk);
  const { files } = (await api(ann, `search?q=${encodeURIComponent('部品表')}`)).body;
  expect(files.map(({ uri }) => uri)).toEqual([expect.stringMatching(/\/a\.stp$/)]);
  expect((await upload(ann, 'a.stp', JAPANESE)).model.diagnostics).toMatchObject([{ code: 'raw-encoding' }]);
});

test('--registry is asked about files of other hosts, and --cache keeps their downloads', async () => {
  const uuid = '3f2b8c1e-5d47-4a09-9c6e-71d0a4b2e8f5';
  const other = await staticServer({
    '/a.stp': forwarding(`#${uuid}`),
    '/b.stp': (_, response) =>
      response.setHeader('etag', '"1"').end(model({ anchors: `<${uuid}>=#1;`, data: '#1=PART();' })),
    [`/api/v1/registry/${uuid}`]: (_, response) => response.writeHead(302, { location: '/b.stp' }).end(),
  });
  const cache = folderWith().path;
  const { api, repository, ann } = await hosting({ registry: other.url, cache, allowHosts: [other.host] });
  const { at } = await repository(
    'ann/a',
    { 'a.stp': forwarding(`${other.url}/a.stp#part`) },
    ...ALLOW_BROKEN,
  );
  expect((await api(ann, `resolve?uri=${at('a.stp%23part')}`)).body.status).toBe('resolved');
  await eventually(() => expect(readdirSync(cache)).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]));
});
