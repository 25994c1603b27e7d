import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterFile } from './clean-up.ts';

/** A web server on loopback. `files` has, by path, bytes or a handler, and may be changed while it runs. */
export async function staticServer(files = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ path: request.url, headers: request.headers });
    const file = files[request.url];
    if (typeof file === 'function') return file(request, response);
    response.writeHead(file === undefined ? 404 : 200).end(file);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => new Promise((done) => server.close(done).closeAllConnections());
  afterFile(stop);
  const host = `127.0.0.1:${server.address().port}`;
  return { url: `http://${host}`, host, files, requests, stop };
}
