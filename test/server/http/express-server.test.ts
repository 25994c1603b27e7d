import { once } from 'node:events';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { serverFor } from '../../../server/http/express-server.ts';

test('requests and responses reach Express with the prototypes that it would give them', async () => {
  const app = express().get('/', (request, response) => response.json(request.query));
  const server = serverFor(app, {});
  const seen = [];
  server.prependListener('request', (...both) => seen.push(...both.map(Object.getPrototypeOf)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  expect(await (await fetch(`http://127.0.0.1:${server.address().port}/?a=1`)).json()).toEqual({ a: '1' });
  expect([seen[0] === app.request, seen[1] === app.response]).toEqual([true, true]);
});
