import { appendFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { borrowChunks } from '../../../model/content/content.ts';
import { fileContent } from '../../../model/content/file.ts';
import { folderWith } from '../../support/folder.ts';

/** The first two sizes are the bounds of what is read without a thread. */
describe.each([64 * 1024 + 1, 256 * 1024, 256 * 1024 + 1])('a file of %i bytes', (size) => {
  const text = '0123456789abc'.repeat(size).slice(0, size);
  const written = () => fileURLToPath(folderWith({ 'a.stp': text }).uri('a.stp'));

  test('is lent whole', async () => {
    let read = '';
    for await (const chunk of borrowChunks(await fileContent(written()))) read += chunk;
    expect(read).toBe(text);
  });

  test('is refused if it changes between two chunks', async () => {
    const path = written();
    const chunks = borrowChunks(await fileContent(path))[Symbol.asyncIterator]();
    await chunks.next();
    appendFileSync(path, 'more');
    await expect(chunks.next()).rejects.toMatchObject({ code: 'changed' });
  });
});
