/** What keeps a server small, and its event loop free, when a model is very large. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { memoryContent } from '../../model/content/content.ts';
import { readInterface } from '../../model/p21/read.ts';
import { defaultServerLimits } from '../../server/limits.ts';
import { IndexingReader } from '../../server/work/indexing/reader.ts';
import { Readings } from '../../server/work/indexing/readings.ts';
import { readInPieces } from '../../server/work/models/channel.ts';
import { DiskCache } from '../../storage/blobs/cache.ts';
import { folderWith } from '../support/folder.ts';
import { fileWith } from '../support/p21-text.ts';
import { anchorage } from '../support/programs.ts';

test('a header with long lists comes whole from a stored index', async () => {
  const files = Array.from({ length: 12_345 }, (_, at) => `('part-${at}.stp',$,$)`);
  const header = `SCHEMA_POPULATION((${files}));\n!LISTS('a',(${files.map((_, at) => at)}),(1,2));\nENDSEC;`;
  const text = memoryContent(
    fileWith('#1=A();').replace('ENDSEC;', () => header),
    'master',
  );
  const reader = new IndexingReader(new DiskCache(folderWith().path), defaultServerLimits);
  onTestFinished(() => reader.close());
  const indexed = vi.spyOn(reader.workers, 'run');
  expect((await reader.readInterface(text)).header).toEqual((await readInterface(text)).header);
  expect(indexed).toHaveBeenCalledOnce();
});

test('a large reading stays while it is in use, and a small one for good', () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const now = vi.spyOn(performance, 'now').mockReturnValue(1);
  onTestFinished(() => void [vi.useRealTimers(), now.mockRestore()]);
  const wait = (ms) => {
    now.mockReturnValue(performance.now() + ms);
    vi.advanceTimersByTime(ms);
  };
  const readings = new Readings(100, (reading) => reading.length);
  const [small, large] = [Array(10), Array(60)];
  readings.set('small', small);
  readings.set('large', large);
  for (let use = 0; use < 3; use++) {
    wait(9000);
    expect(readings.get('large')).toBe(large);
  }
  wait(11_000);
  expect([readings.get('large'), readings.get('small')]).toEqual([undefined, small]);
});

test('a worker reads a long range in pieces', async () => {
  const bytes = Buffer.from(Array.from({ length: 500_000 }, (_, at) => at).join());
  const read = vi.fn(async (_, start, end) => bytes.subarray(start, end));
  expect((await readInPieces({ read }, 0, 5, bytes.length - 5)).equals(bytes.subarray(5, -5))).toBe(true);
  expect(Math.max(...read.mock.calls.map(([, start, end]) => end - start))).toBe(2 ** 20);
});

test('a thread gives back what a large task has left', async () => {
  const worker = new Worker(
    `const { getHeapStatistics } = require('node:v8');
    const { parentPort, workerData } = require('node:worker_threads');
    import(workerData).then(async ({ releaseMemory }) => {
      globalThis.task = Buffer.allocUnsafe(2 ** 28);
      const before = getHeapStatistics().external_memory;
      globalThis.task = undefined;
      await releaseMemory();
      parentPort.postMessage(before - getHeapStatistics().external_memory);
    });`,
    { eval: true, execArgv: [], workerData: new URL('../../server/work/heap.ts', import.meta.url).href },
  );
  const [[freed]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  expect(freed).toBeGreaterThan(2 ** 27);
});

test("a server's process starts again with its settings of memory, and the operator's come first", async () => {
  const folder = folderWith({
    'tell.cjs':
      'console.error(process.pid, process.env.MALLOC_MMAP_THRESHOLD_, process.env.MALLOC_ARENA_MAX, process.env.NODE_OPTIONS)',
  });
  const told = async (command) => {
    const env = { NODE_OPTIONS: '--require=./tell.cjs', MALLOC_ARENA_MAX: '7' };
    return (await anchorage(folder.path, [command, '--help'], env)).stderr.trim().split('\n');
  };
  const [first, second] = await told('serve');
  const [pid] = first.split(' ');
  expect(second).toBe(`${pid} 2097152 7 --max-semi-space-size=16 --require=./tell.cjs`);
  expect(await told('diff')).toEqual([expect.stringMatching(/^\d+ undefined 7 --require/)]);
});
