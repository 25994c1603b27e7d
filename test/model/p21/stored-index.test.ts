import { expect, test } from 'vitest';
import { collect, memoryContent, rangedContent } from '../../../model/content/content.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { IndexRows, ROW_BYTES } from '../../../model/p21/index-rows.ts';
import { openIndexed } from '../../../model/p21/indexed-file.ts';
import { indexFile } from '../../../model/p21/read.ts';
import { loadIndex, storeIndex } from '../../../model/p21/stored-index.ts';
import { fileWith } from '../../support/p21-text.ts';

test('a stored index gives one instance for a few small reads', async () => {
  const data = Array.from({ length: 70_000 }, (_, at) => `#${at + 1}=A(${at},#named);`).join('\n');
  const text = Buffer.from(fileWith(`${data}\n#named=B();`));
  let bytesRead = 0;
  const counted = (bytes) =>
    rangedContent(bytes.length, async (start, end) => {
      bytesRead += end - start;
      return bytes.subarray(start, end);
    });
  const stored = await collect(storeIndex(await indexFile(memoryContent(text))));
  const file = openIndexed(counted(text), await loadIndex(counted(stored)), defaultLimits);

  expect(await file.instance('#69999')).toEqual({
    id: '#69999',
    type: 'A',
    parameters: [69_998n, { ref: '#named' }],
  });
  expect(await file.instance('#70001')).toBeUndefined();
  expect(bytesRead).toBeLessThan(2000);
  expect([file.types, await file.idsOfType('B')]).toEqual([{ A: 70_000, B: 1 }, ['#named']]);
});

test('a row holds offsets past 4 GiB', () => {
  const rows = new IndexRows(new ArrayBuffer(ROW_BYTES));
  rows.set(0, 7, 2 ** 34 + 5, 10, 2_000_000);
  expect([rows.start(0), rows.end(0), rows.type(0)]).toEqual([2 ** 34 + 5, 2 ** 34 + 15, 2_000_000]);
});
