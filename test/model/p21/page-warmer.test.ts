import { expect, test, vi } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { InstanceIndex } from '../../../model/p21/instance-index.ts';
import { PageWarmer } from '../../../model/p21/page-warmer.ts';
import { readFile } from '../../../model/p21/read.ts';
import { fileWith } from '../../support/p21-text.ts';

const MB = 2 ** 20;
const isUntouched = (bytes) => Buffer.alloc(bytes.length).equals(bytes);

test('only what lies beyond the writer is warmed, and only so far', async () => {
  const bytes = new Uint8Array(16 * MB);
  const warmer = new PageWarmer(bytes.buffer);
  for (let round = 0; round < 8; round++) {
    await warmer.keepAheadOf(MB);
    expect(warmer.writableBytes).toBeGreaterThanOrEqual(MB);
    await vi.waitUntil(() => warmer.writableBytes === bytes.length, { interval: 1, timeout: 60_000 });
  }
  const parts = [bytes.subarray(0, MB), bytes.subarray(5 * MB - 64, 5 * MB), bytes.subarray(5 * MB)];
  expect(parts.map(isUntouched)).toEqual([true, false, true]);
});

test('a small buffer is left alone', async () => {
  const warmer = new PageWarmer(new ArrayBuffer(2 * MB));
  await warmer.keepAheadOf(0);
  expect(warmer.writableBytes).toBe(2 * MB);
});

test('rows that were not expected are not written where a slice is being warmed', async () => {
  const index = new InstanceIndex();
  index.reserveFor(20 * MB);
  await index.expect(70);
  const warmed = index.rows;
  for (let key = 1; key <= 1000; key++) index.define(key, key, 1, 0);
  expect([index.rows === warmed, index.count, index.find(1000)]).toEqual([false, 1000, 999]);
});

test('a file whose index is warmed has every row in its place', async () => {
  const lines = Array.from(
    { length: 200_000 },
    (_, at) => `#${at + 1}=A('${'x'.repeat(30)}',#${(at >> 1) + 1});`,
  );
  const text = fileWith(lines.join('\n'));
  const file = await readFile(memoryContent(text));
  const { rows, count, find } = await file.table();
  expect([count, file.findings]).toEqual([lines.length, []]);
  expect(
    lines.filter((line, at) => find(at + 1) !== at || text.slice(rows.start(at), rows.end(at)) !== line),
  ).toEqual([]);
});
