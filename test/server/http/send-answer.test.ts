import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test, vi } from 'vitest';
import { JsonText } from '../../../server/http/responses.ts';
import { senderOf } from '../../../server/http/send-answer.ts';

test('text from a cache is hashed once, and a client that has it is told so', async () => {
  const [answer, hashing] = [new JsonText(Buffer.from('{"a":1}')), vi.fn(() => 'W/"a"')];
  const send = senderOf({ 200: { mediaType: 'application/json' } });
  const server = express()
    .set('etag', hashing)
    .get('/', (request, response) => send(answer, request, response))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const ask = async (headers) => {
    const response = await fetch(`http://127.0.0.1:${server.address().port}`, { headers });
    return [response.status, response.headers.get('etag'), await response.text()];
  };
  expect([await ask(), await ask()]).toEqual(Array(2).fill([200, 'W/"a"', '{"a":1}']));
  expect(await ask({ 'if-none-match': 'W/"a"', 'cache-control': 'max-age=0' })).toEqual([304, 'W/"a"', '']);
  expect(hashing).toHaveBeenCalledOnce();
});
