import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { afterFile } from '../clean-up.ts';

/** A forward proxy. Whatever host it is asked for, it connects to loopback, and only to one of `servers`. */
export async function proxyTo(servers, { credentials = undefined, tls = undefined } = {}) {
  const [asked, sockets] = [[], new Set()];
  const ports = servers.map(({ url }) => new URL(url).port);
  const refusal = ({ method, url, headers }, port) => {
    asked.push(`${method} ${url}`);
    if (credentials && headers['proxy-authorization'] !== `Basic ${btoa(credentials)}`) return 407;
    return ports.includes(port) ? undefined : 403;
  };
  const server = tls ? https.createServer(tls) : http.createServer();
  server.on('connection', (socket) => sockets.add(socket));
  server.on('request', (request, response) => {
    const { port, pathname: path } = new URL(request.url);
    const status = refusal(request, port);
    if (status) return response.writeHead(status).end();
    const { 'proxy-authorization': _, ...headers } = request.headers;
    const onward = http.request(
      { host: '127.0.0.1', port, path, method: request.method, headers },
      (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (request, near) => {
    const port = request.url.split(':').at(-1);
    const status = refusal(request, port);
    near.on('error', () => {}).write(`HTTP/1.1 ${status ?? 200} Said\r\n\r\n`);
    if (status) return near.end();
    const far = connect(Number(port), '127.0.0.1').on('error', () => near.destroy());
    sockets.add(far);
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => [server.close(), sockets.forEach((socket) => void socket.destroy())];
  afterFile(() => void stop());
  const host = `127.0.0.1:${server.address().port}`;
  return { url: `${tls ? 'https' : 'http'}://${host}`, host, asked, stop };
}
