/** A client that leaves is no error of the server's, and a store that breaks off is one. */
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { deflateSync } from 'node:zlib';
import express from 'express';
import { beforeEach, expect, test, vi } from 'vitest';
import { rangedContent } from '../../../model/content/content.ts';
import { answerProblems } from '../../../server/http/problem.ts';
import { GitObjects } from '../../../storage/git/objects.ts';
import { eventually, hosting } from '../../support/hosting.ts';

/** The app's last handler of errors is given a log that the tests can read, and says when it has run. */
const [thrown, logged] = [vi.fn(), vi.fn()];
const [answer, { use }] = [answerProblems({ error: logged }), express.application];
vi.spyOn(express.application, 'use').mockImplementation(function (...handlers) {
  if (String(handlers[0]) !== String(answer)) return use.apply(this, handlers);
  return use.call(this, (error, sent, response, next) => {
    answer(error, sent, response, next);
    thrown(error);
  });
});

const { repository, url, ann } = await hosting();
const noise = randomBytes(12 * 2 ** 20);
const { git } = await repository('ann/large', { 'noise.bin': noise });
const head = (await git('rev-parse', 'HEAD')).stdout.trim();
beforeEach(() => void vi.clearAllMocks());

function begin(line, headers = {}) {
  const [method, path] = line.split(' ');
  const options = { method, headers: { authorization: `Bearer ${ann.token}`, ...headers } };
  return request(url + path, options).on('error', () => {});
}

async function expectNothingLogged() {
  await eventually(() => expect(thrown).toHaveBeenCalled());
  expect(logged.mock.calls).toEqual([]);
}

test.each([
  ['a file', 'GET /ann/large/at/main/noise.bin', ''],
  ['a clone', 'POST /ann/large.git/git-upload-pack', `0032want ${head}\n00000009done\n`],
])('a client may leave in the middle of %s', async (_, line, body) => {
  const sent = begin(line, { 'content-type': 'application/x-git-upload-pack-request' }).end(body);
  const [response] = await once(sent, 'response');
  expect(response.statusCode).toBe(200);
  sent.destroy();
  await expectNothingLogged();
});

const oid = createHash('sha256').update(noise).digest('hex');
test.each([
  ['an upload', 'POST /api/v1/uploads?name=a.stp', ''],
  ['an object of Git LFS', `PUT /ann/large.git/info/lfs/objects/${oid}`, ''],
  ['a push', 'POST /ann/large.git/git-receive-pack', `0063${'0'.repeat(40)} ${head} refs/heads/bb0000PACK`],
])('a client may leave while it sends %s', async (_, line, start) => {
  const type = start ? 'application/x-git-receive-pack-request' : 'application/octet-stream';
  const sent = begin(line, { 'content-type': type, 'content-length': noise.length });
  // This is more than a connection holds, so once it is written the server is reading it.
  const half = Buffer.concat([Buffer.from(start), start ? packOf(noise) : noise]).subarray(0, -1000);
  await new Promise((written) => sent.write(half, written));
  sent.destroy();
  await expectNothingLogged();
});

/** What follows `PACK` in a pack of one blob that is stored without compression. */
function packOf(blob) {
  const size = [0xb0, 0x80, 0x80, blob.length >> 18];
  return Buffer.concat([
    Buffer.of(0, 0, 0, 2, 0, 0, 0, 1, ...size),
    deflateSync(blob, { level: 0 }),
  ]).subarray(0, blob.length - 200);
}

test('a store that breaks off in the middle of a file is logged', async () => {
  const broken = Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
  const content = rangedContent(2 ** 20, async (start, end) =>
    start === 0 ? noise.subarray(start, end) : Promise.reject(broken),
  );
  const reading = vi.spyOn(GitObjects.prototype, 'file').mockResolvedValue(content);
  begin('GET /ann/large/at/main/noise.bin').end();
  await eventually(() => expect(logged.mock.calls).toMatchObject([[{ err: broken }, 'request failed']]));
  reading.mockRestore();
});
