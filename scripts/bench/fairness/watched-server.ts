/** A server that tells, on a second port, what it has cost since it was last asked. Its arguments are its settings as JSON. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { startServer } from '../../../server/start.ts';
import { tuneHeap } from '../../../server/work/heap.ts';

export interface Cost {
  /** The processor time of all the server's threads. */
  processorMs: number;
  stallMs: number;
  peakBytes: number;
}

const SAMPLE_MS = 5;

tuneHeap();

const { admin, url, close } = await startServer({
  ...JSON.parse(process.argv[2] as string),
  port: 0,
  host: '127.0.0.1',
});
const delay = monitorEventLoopDelay({ resolution: SAMPLE_MS });
let [used, peakBytes] = [process.cpuUsage(), 0];
const sample = (): void => {
  peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
};
const watcher = createServer((_, response) => {
  const { user, system } = process.cpuUsage(used);
  sample();
  response.end(
    JSON.stringify({
      processorMs: (user + system) / 1e3,
      stallMs: delay.max / 1e6,
      peakBytes,
    } satisfies Cost),
  );
  [used, peakBytes] = [process.cpuUsage(), 0];
  delay.reset();
});
await once(watcher.listen(0, '127.0.0.1'), 'listening');
delay.enable();
setInterval(sample, SAMPLE_MS);
process.on('SIGTERM', () => void close().finally(() => process.exit()));
console.log(
  JSON.stringify({ url, admin, costUrl: `http://127.0.0.1:${(watcher.address() as AddressInfo).port}` }),
);
