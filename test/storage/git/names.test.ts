import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeName, encodeName } from '../../../storage/git/names.ts';

const PIECES = ['a', 'E4', 'F', '8', '\ufffd', 'ä', '🔩'].map((text) => Buffer.from(text));
const names = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.uint8Array({ maxLength: 2 })), { maxLength: 8 })
  .map((pieces) => Buffer.concat(pieces));

test('any bytes become well-formed text that gives the same bytes back', () => {
  fc.assert(
    fc.property(names, (bytes) => {
      const name = decodeName(bytes);
      expect([name.isWellFormed(), encodeName(name)]).toEqual([true, bytes]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('a name in UTF-8 is itself', () => {
  for (const name of ['bär.stp', 'b\ufffdr.stp', '🔩']) expect(decodeName(Buffer.from(name))).toBe(name);
});
