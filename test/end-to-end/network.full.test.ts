import { once } from 'node:events';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { authority, CA } from '../support/certificates.ts';
import { folderWith, PART, using } from '../support/folder.ts';
import { clientOf } from '../support/hosting.ts';
import { embeddedPlaces } from '../support/places.ts';
import { LAUNCHER, run } from '../support/programs.ts';
import { proxyTo } from '../support/services/proxy.ts';
import { serving } from '../support/serving.ts';

const pki = authority();
pki.issue('company', CA);
const identity = (name, names) => {
  const { key, certificates } = pki.issue(name, { by: 'company', extensions: `subjectAltName=${names}` });
  return { key, cert: certificates };
};
const COMPANY = join(pki.path, 'company.pem');
const TRUSTING = { NODE_EXTRA_CA_CERTS: COMPANY, NO_PROXY: 'other.test' };

const heard = [];
const server = createServer(identity('host', 'DNS:localhost'), ({ method, url }, response) => {
  heard.push(`${method} ${url}`);
  response.end(PART);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => void server.close().closeAllConnections());
const host = `localhost:${server.address().port}`;
const url = `https://${host}`;

/** Makes the launcher take this Node for an older one, so that it starts the packaged Node. */
const AS_OLD_NODE = `--import=data:text/javascript,Object.defineProperty(process.versions,'node',{value:'20.19.0'})`;

async function resolve(variables, origin = url) {
  const args = [AS_OLD_NODE, LAUNCHER, 'resolve', `${origin}/a.stp#part`, '--json'];
  return JSON.parse((await run(process.execPath, args, folderWith().path, variables)).stdout);
}
const saying = (said) => ({ reason: 'unreachable', message: expect.stringMatching(said) });

test("a company's CA is trusted in both documented ways, and not without them", async () => {
  expect(await resolve({})).toMatchObject(saying('NODE_EXTRA_CA_CERTS'));
  expect(await resolve({ NODE_EXTRA_CA_CERTS: COMPANY })).toMatchObject({ id: '#1' });
  expect(await resolve({ NODE_USE_SYSTEM_CA: '1', SSL_CERT_FILE: COMPANY })).toMatchObject({ id: '#1' });
});

test.each([
  ['HTTPS_PROXY', undefined],
  ['https_proxy', identity('proxy', 'IP:127.0.0.1')],
])("the command line tunnels through %s, and checks the host's certificate", async (name, tls) => {
  const proxy = await proxyTo([{ url }], { credentials: 'ann:secret', tls });
  const variables = { ...TRUSTING, [name]: proxy.url.replace('//', '//ann:secret@') };
  expect(await resolve(variables)).toMatchObject({ id: '#1' });
  expect(await resolve({ ...variables, no_proxy: 'localhost' })).toMatchObject({ id: '#1' });
  expect(proxy.asked).toEqual([`CONNECT ${host}`]);
  expect(await resolve(variables, url.replace('localhost', '127.0.0.1'))).toMatchObject(saying('altnames'));
});

test('the server follows links and delivers webhooks through the proxy', async () => {
  const proxy = await proxyTo([{ url }]);
  const env = { ...TRUSTING, HTTPS_PROXY: proxy.url };
  const running = await serving(await embeddedPlaces(), { env, flags: ['--allow-host', host] });
  const { admin } = running;
  const { api, repository } = clientOf(running.url, { admin });
  heard.length = 0;
  const { change } = await repository('admin/user', { 'notes.txt': '' });
  await api(admin, 'repos/admin/user/webhooks', { url: `${url}/hook`, events: ['push'] });
  await change({ 'a.stp': using(`${url}/a.stp`) });
  await api(admin, 'repos/admin/user/audits', {});
  await expect.poll(() => new Set(heard), { timeout: 60_000 }).toEqual(new Set(['GET /a.stp', 'POST /hook']));
  await running.signal('SIGTERM');
  expect(new Set(proxy.asked)).toEqual(new Set([`CONNECT ${host}`]));
  expect(proxy.asked.length).toBeGreaterThanOrEqual(heard.length);
});
