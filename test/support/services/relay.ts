import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterFile } from '../clean-up.ts';

/** Stands between a server and one of the tests' own services. Its `state` is `up`, `down` or `silent`. */
export async function relayTo(address) {
  const url = new URL(address);
  const [port, sockets] = [Number(url.port), new Set()];
  let state = 'up';
  const server = createServer((near) => {
    if (state === 'down') return near.resetAndDestroy();
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => state === 'up' && to.write(bytes));
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.end());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const set = (next) => {
    state = next;
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
  };
  afterFile(() => [set('down'), server.close()]);
  url.port = server.address().port;
  return { url: url.href, set };
}
