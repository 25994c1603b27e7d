import { createHash, randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { defaultSource, Resolver } from '../../../model/index.ts';
import { folderWith, model, PART } from '../../support/folder.ts';
import { staticServer } from '../../support/static-server.ts';

const resolver = (limits = {}, options = {}) =>
  new Resolver({ limits, source: defaultSource({ limits, ...options }) });
const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const encoded = (coding, body) => (request, response) =>
  request.headers['if-none-match'] === '"1"'
    ? response.writeHead(304).end()
    : response
        .writeHead(200, { 'content-encoding': coding, 'content-length': body.length, etag: '"1"' })
        .end(body);
const padded = (text) => model({ anchors: '<part>=#1;', data: `#1=PART('${text}');` });
const GZIPPED = gzipSync(PART);

test.each([
  ['a.stp', 'gzip', GZIPPED, PART],
  ['a.stp', 'X-GZip', GZIPPED, PART],
  ['a.stp', 'deflate', deflateSync(PART), PART],
  ['bare.stp', 'deflate', deflateRawSync(PART), PART],
  ['a.stp', 'br', brotliCompressSync(PART), PART],
  ['a.stp', 'gzip, br', brotliCompressSync(GZIPPED), PART],
  ['a.stp', 'gzip,aws-chunked', GZIPPED, PART],
  ['a.stp', 'identity', Buffer.from(PART), PART],
  ['a.stp', 'UTF-8', Buffer.from(PART), PART],
  ['labelled.stpZ', 'gzip', GZIPPED, GZIPPED],
  ['labelled.stp.gz', 'gzip', GZIPPED, GZIPPED],
  ['labelled.stpZ', 'gzip, br', brotliCompressSync(GZIPPED), GZIPPED],
  ['twice.stpZ', 'gzip', gzipSync(GZIPPED), GZIPPED],
  ['a.stpZ', 'br', brotliCompressSync(GZIPPED), GZIPPED],
])(
  '%s with Content-Encoding: %s has the digest of the file, from the cache too',
  async (name, coding, body, file) => {
    const host = await staticServer({ [`/${name}`]: encoded(coding, body) });
    const cache = folderWith().path;
    for (const reading of [resolver({}, { cache }), resolver({}, { cache })]) {
      expect(await reading.digest(`${host.url}/${name}`, 'sha256')).toEqual(sha256(file));
      expect(await reading.resolve(`${host.url}/${name}#part`)).toMatchObject({ id: '#1' });
    }
    expect(host.requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"1"']);
  },
);

test('a copy that was kept without being decoded is not used', async () => {
  const host = await staticServer({ '/a.stp': encoded('gzip', GZIPPED) });
  const cache = folderWith();
  const digest = () => resolver({}, { cache: cache.path }).digest(`${host.url}/a.stp`, 'sha256');
  await digest();
  const head = {
    conditions: { 'if-none-match': '"1"' },
    digest: sha256(GZIPPED).toString('hex'),
    size: GZIPPED.length,
  };
  cache.write({
    [readdirSync(cache.path)[0]]: Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), GZIPPED]),
  });
  expect(await digest()).toEqual(sha256(PART));
});

test('an encoded body that breaks off is fetched again', async () => {
  const file = padded(randomBytes(500_000).toString('hex'));
  const body = gzipSync(file);
  const host = await staticServer({
    '/a.stp': (_, response) => {
      host.files['/a.stp'] = encoded('gzip', body);
      response.writeHead(200, { 'content-encoding': 'gzip', 'content-length': body.length, etag: '"1"' });
      response.write(body.subarray(0, 400_000), () => response.destroy());
    },
  });
  expect(await resolver().digest(`${host.url}/a.stp`, 'sha256')).toEqual(sha256(file));
  expect(host.requests).toHaveLength(2);
});

const BLOATED = padded('x'.repeat(1e6));
test.each([
  ['cut off', 'gzip', GZIPPED.subarray(0, -10), {}, 'damaged or cut off'],
  ['cut off', 'br', brotliCompressSync(PART).subarray(0, -10), {}, 'damaged or cut off'],
  ['not what it says', 'gzip', Buffer.from(PART), {}, 'Content-Encoding: gzip'],
  ['not supported', 'zstd', GZIPPED, {}, 'gzip, deflate or br'],
  ['layered without end', 'gzip,gzip,gzip,gzip', GZIPPED, {}, 'at most 3 times'],
  ['a bomb', 'br', brotliCompressSync(BLOATED), { expansionFloorBytes: 1e5 }, 'expansionRatio'],
  [
    'a bomb in a bomb',
    'gzip',
    gzipSync(gzipSync(BLOATED, { level: 1 })),
    { expansionFloorBytes: 1e5, expansionRatio: 500 },
    'expansionRatio',
  ],
  ['too large', 'gzip', gzipSync(BLOATED), { remoteBytes: 1e5 }, 'remoteBytes'],
  ['too much in all', 'gzip', gzipSync(BLOATED), { remoteTotalBytes: 1e5 }, 'remoteTotalBytes'],
])('a body that is %s (%s) is refused', async (_, coding, body, limits, said) => {
  const host = await staticServer({ '/a.stp': encoded(coding, body) });
  const result = await resolver(limits).resolve(`${host.url}/a.stp#part`);
  expect(result).toMatchObject({ reason: 'refused', message: expect.stringContaining(said) });
});
