import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isOnePiece, jsonChunks, listedIfShort } from '../../../server/http/json-chunks.ts';

test('a large answer comes in many chunks, which together are its JSON', async () => {
  const filler = Array.from({ length: 12_000 }, (_, at) => (at % 7 === 0 ? undefined : `ü${at}`));
  const property = fc.asyncProperty(fc.jsonValue(), async (value) => {
    const answer = { value, absent: undefined, 'a"b': [null, { filler, value }], empty: [] };
    const chunks = await Array.fromAsync(jsonChunks(answer));
    expect([isOnePiece(answer), chunks.length > 5]).toEqual([false, true]);
    expect(String(Buffer.concat(chunks))).toBe(JSON.stringify(answer));
  });
  await fc.assert(property, { seed: 1, numRuns: 5 });
});

test('a long list is made only as far as it has been sent', async () => {
  let made = 0;
  function* numbers(count) {
    while (made < count) yield made++;
  }
  expect(listedIfShort(numbers(3))).toEqual([0, 1, 2]);
  made = 0;
  const chunks = jsonChunks({ list: listedIfShort(numbers(20_000)) })[Symbol.asyncIterator]();
  const first = (await chunks.next()).value;
  expect(made).toBeLessThan(5000);
  const { list } = JSON.parse(Buffer.concat([first, ...(await Array.fromAsync(chunks))]));
  expect(list).toEqual([...Array(20_000).keys()]);
});
