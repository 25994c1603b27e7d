import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, describe, expect, test } from 'vitest';
import { defaultLimits, defaultSource, expose, population, Resolver } from '../../../model/index.ts';
import { relativeAddress } from '../../../model/sources/address.ts';
import { isPublicAddress } from '../../../model/sources/remote/address-guard.ts';
import { httpSource } from '../../../model/sources/remote/http-source.ts';
import { folderWith, model } from '../../support/folder.ts';

const resolver = (options = {}) => new Resolver({ source: defaultSource(options) });
const PART = model({
  anchors: "<bolt>=#5{a:'far'}{b:1};<size>=8.5;<slot>=$;<gone>=#99;<back>=<../root.stp#loop>;",
  data: "#5=PART('M8');",
});
const folder = folderWith({
  'sub folder/part.stp': PART,
  'kit/ISO-10303.p21': model({ anchors: '<x>=1;' }),
  'cut.stp': PART.slice(0, -30),
  'root.stp': model({
    anchors: `<bolt>=#1{a:'near'};<alias>=<#bolt>;<size>=@2;<loop>=<sub%20folder/part.stp#back>;
<value_as_entity>=#3;<entity_as_value>=@4;<bare>=<cut.stp>;<caf%C3%A9>=#1;`,
    references: `#1=<sub%20folder/part.stp#bolt>;@2=<sub%20folder/part.stp#size>;
#3=<sub%20folder/part.stp#size>;@4=<sub%20folder/part.stp#bolt>;`,
  }),
});

describe('resolution', () => {
  test('follows forwardings, each relative to its own file', async () => {
    expect(await resolver().resolve(folder.uri('root.stp#alias'))).toEqual({
      status: 'resolved',
      uri: folder.uri('sub%20folder/part.stp'),
      via: ['root.stp#alias', 'root.stp#bolt', 'sub%20folder/part.stp#bolt'].map(folder.uri),
      tags: { a: 'near', b: 1 },
      id: '#5',
      type: 'PART',
      parameters: ['M8'],
    });
  });

  test.each([
    ['root.stp#size', { value: 8.5 }],
    ['root.stp#café', { id: '#5' }],
    ['sub folder/part.stp#005', { id: '#5' }],
    ['kit#x', { value: 1 }],
    ['root.stp', { reason: 'no-fragment' }],
    ['root.stp#bare', { reason: 'no-fragment' }],
    ['absent.stp#a', { reason: 'no-file' }],
    ['root.stp#absent', { reason: 'no-anchor' }],
    ['sub folder/part.stp#gone', { reason: 'no-instance' }],
    ['sub folder/part.stp#slot', { reason: 'open' }],
    ['root.stp#loop', { reason: 'loop' }],
    ['root.stp#value_as_entity', { reason: 'wrong-kind' }],
    ['root.stp#entity_as_value', { reason: 'wrong-kind' }],
    ['cut.stp#bolt', { reason: 'refused' }],
  ])('%s gives %j', async (address, expected) => {
    expect(await resolver().resolve(folder.uri(address))).toMatchObject(expected);
  });

  test('a chain of 10,000 anchors overflows nothing', async () => {
    const anchors = Array.from({ length: 10_000 }, (_, at) => `<a${at}>=<#a${at + 1}>;`).join('');
    const { uri } = folderWith({ 'a.stp': model({ anchors: `${anchors}<a10000>=7;` }) });
    expect(await resolver().resolve(uri('a.stp#a0'))).toMatchObject({ value: 7 });
  });

  test.each([
    ['http://h/a/b/c.stp#x', 'http://h/a/d/e.stp', '../b/c.stp#x'],
    ['http://h/a/x:y.stp', 'http://h/a/e.stp', './x:y.stp'],
    ['http://other/a.stp', 'http://h/a.stp', 'http://other/a.stp'],
  ])('%s from %s is %s', (target, base, expected) => expect(relativeAddress(target, base)).toBe(expected));
});

describe('populations', () => {
  test('count each file once, in a circle too, and check digests and stamps', async () => {
    const b = model({ anchors: '<b>=#1;', references: '#2=<a.stp#a>;', data: '#1=B(#2);' });
    const header = `SCHEMA_POPULATION((('./b.stp','2026-06-01T00:00:00','${createHash('sha256').update(b).digest('hex')}'),('orphan.stp','2020-01-01T00:00:00Z',$)));`;
    const { uri } = folderWith({
      'a.stp': model({ header, anchors: '<a>=#1;', references: '#2=<b.stp#b>;', data: '#1=A(#2);' }),
      'b.stp': b,
      'orphan.stp': model({ data: '#1=C();#2=C();' }),
    });
    expect(await population(resolver(), uri('a.stp'))).toMatchObject({
      complete: true,
      instances: 4,
      files: [{ uri: uri('a.stp') }, { digest: 'match', stamp: 'fresh' }, { digest: 'none', stamp: 'stale' }],
    });
  });

  test('list what is broken, with its place', async () => {
    const { uri } = folderWith({ 'a.stp': model({ references: '#1=<b.stp#b>;\n#2=<#none>;' }) });
    expect(await population(resolver(), uri('a.stp'))).toMatchObject({
      complete: false,
      diagnostics: [
        { code: 'no-file', line: 8 },
        { code: 'no-anchor', line: 9 },
      ],
    });
  });
});

test('an interface file refuses an export that has changed', async () => {
  const { uri, write } = folderWith({ 'e.stp': PART });
  const { text } = await expose(resolver(), uri('e.stp'), { output: uri('i.stp'), anchors: { part: '#5' } });
  write({ 'i.stp': text });
  expect(await resolver().resolve(uri('i.stp#part'))).toMatchObject({ id: '#5' });
  write({ 'e.stp': PART.replace('M8', 'M9') });
  expect(await resolver().resolve(uri('i.stp#part'))).toMatchObject({
    reason: 'refused',
    message: expect.stringContaining('has changed'),
  });
  await expect(expose(resolver(), uri('e.stp'), { output: uri('e.stp') })).rejects.toMatchObject({
    code: 'same-file',
  });
});

describe('over HTTP', async () => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const redirect = { '/old.stp': '/new/root.stp', '/by-name.stp': `http://localhost:${port}/new/part.stp` }[
      request.url
    ];
    const body = {
      '/new/root.stp': model({ anchors: `<a>=<part.stp#bolt>;<local>=<${folder.uri('root.stp#size')}>;` }),
      '/new/part.stp': PART,
    }[request.url];
    if (redirect) response.writeHead(302, { location: redirect }).end();
    else if (request.url !== '/silent.stp') response.writeHead(body ? 200 : 404).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const at = (path) => `http://127.0.0.1:${port}/${path}`;
  afterAll(() => server.close());

  test.each([
    ['old.stp#a', {}, { uri: at('new/part.stp'), id: '#5' }],
    ['old.stp#local', {}, { reason: 'refused' }],
    ['absent.stp#a', {}, { reason: 'no-file' }],
    ['old.stp#a', { offline: true }, { reason: 'unreachable' }],
    ['silent.stp#a', { limits: { ...defaultLimits, remoteIdleMs: 50 } }, { reason: 'unreachable' }],
    ['old.stp#a', { limits: { ...defaultLimits, remoteBytes: 10 } }, { reason: 'refused' }],
  ])('%s (%#)', async (path, options, expected) => {
    expect(await resolver(options).resolve(at(path))).toMatchObject(expected);
  });

  test('the guard judges literals, names and every redirect', async () => {
    const guarded = (allowHosts, path) =>
      new Resolver({ source: httpSource({ limits: defaultLimits, guard: { allowHosts } }) }).resolve(
        at(path),
      );
    expect(await guarded([], 'literal.stp#size')).toMatchObject({ reason: 'refused' });
    expect(asked).not.toContain('/literal.stp');
    expect(await guarded([`127.0.0.1:${port}`], 'by-name.stp#size')).toMatchObject({ reason: 'refused' });
    expect(asked.at(-1)).toBe('/by-name.stp');
    expect(await guarded([`127.0.0.1:${port}`], 'new/part.stp#size')).toMatchObject({ value: 8.5 });
  });

  test('only public addresses are public', () => {
    const addresses = [
      '127.0.0.1',
      '10.1.2.3',
      '169.254.1.1',
      '100.64.0.1',
      '0.0.0.0',
      '::1',
      '::ffff:192.168.0.1',
      'fd00::1',
      '64:ff9b::a00:1',
      '93.184.216.34',
      '2606:2800::1',
    ];
    expect(addresses.filter(isPublicAddress)).toEqual(['93.184.216.34', '2606:2800::1']);
  });
});
