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
  /** The most processor time that the event loop took between two samples. A busy machine does not add to it. */
  turnMs: number;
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
const loopMs = (): number => {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1e3;
};
let [used, peakBytes, turnMs, sampledAt] = [process.cpuUsage(), 0, 0, loopMs()];
const sample = (): void => {
  const now = loopMs();
  [turnMs, sampledAt] = [Math.max(turnMs, now - sampledAt), now];
  peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
};
const watcher = createServer((_, response) => {
  const { user, system } = process.cpuUsage(used);
  sample();
  response.end(
    JSON.stringify({
      processorMs: (user + system) / 1e3,
      stallMs: delay.max / 1e6,
      turnMs,
      peakBytes,
    } satisfies Cost),
  );
  [used, peakBytes, turnMs] = [process.cpuUsage(), 0, 0];
  delay.reset();
});
await once(watcher.listen(0, '127.0.0.1'), 'listening');
delay.enable();
setInterval(sample, SAMPLE_MS);
process.on('SIGTERM', () => void close().finally(() => process.exit()));
console.log(
  JSON.stringify({ url, admin, costUrl: `http://127.0.0.1:${(watcher.address() as AddressInfo).port}` }),
);
