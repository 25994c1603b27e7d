/** The load benchmark compares Anchorage with this server, which has one JSON route and nothing else. */
import type { AddressInfo } from 'node:net';
import express from 'express';

const server = express()
  .get('/api/v1/resolve', (_request, response) => response.json({ status: 'resolved' }))
  .listen(0, '127.0.0.1', () =>
    console.log(JSON.stringify({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` })),
  );
