/** The process that `startInChild` starts. It stops when its channel closes, as that also does when the parent dies. */
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { Failure, Outage } from '../model/failure.ts';
import { asPathFailure } from '../model/library/addresses.ts';
import type { StartMessage, StartReply } from './in-child.ts';
import { startServer } from './start.ts';

function reply(message: StartReply): void {
  if (process.connected) process.send?.(message);
}

// Ctrl-C reaches the parent too, which decides whether the server stops.
process.on('SIGINT', () => {});
const disconnected = once(process, 'disconnect');
const [options] = (await once(process, 'message')) as [StartMessage];
const trust = options.trust?.map((pem) => new X509Certificate(pem));
try {
  const { close, ...started } = await startServer({ ...options, trust }).catch(asPathFailure);
  reply({ started });
  await disconnected;
  await close();
} catch (error) {
  if (error instanceof Failure) reply({ failure: { code: error.code, message: error.message } });
  else if (error instanceof Outage) reply({ outage: { code: error.code, message: error.message } });
  else throw error;
  await disconnected;
}
process.exit();
