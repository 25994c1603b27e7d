import { expect, test } from 'vitest';
import { rangedContent } from '../../../model/content/content.ts';
import { readFile } from '../../../model/p21/read.ts';
import { fileWith } from '../../support/p21-text.ts';

test('a file of more than 4 GiB is indexed, and its last instance and fault are found', async () => {
  const [head, tail] = fileWith('|#999999=LAST(#1,#888888);').split('|');
  const [lineBytes, lines] = [32_000, 135_000];
  const pieceAt = (offset) => {
    if (offset < head.length) return { start: 0, text: head };
    const line = Math.min(Math.floor((offset - head.length) / lineBytes), lines);
    const text = line < lines ? `${`#${line + 1}=A('`.padEnd(lineBytes - 4, 'x')}');\n` : tail;
    return { start: head.length + line * lineBytes, text };
  };
  const size = head.length + lines * lineBytes + tail.length;
  const file = await readFile(
    rangedContent(size, async (start, end) => {
      const bytes = Buffer.allocUnsafe(end - start);
      for (let at = start; at < end; ) {
        const piece = pieceAt(at);
        at += bytes.write(piece.text.slice(at - piece.start), at - start, 'latin1');
      }
      return bytes;
    }),
  );
  expect(size).toBeGreaterThan(2 ** 32);
  expect(file.instances).toBe(lines + 1);
  expect(await file.instance('#999999')).toMatchObject({ type: 'LAST' });
  expect(file.findings).toMatchObject([{ code: 'dangling-reference', line: lines + 8, column: 17 }]);
});
