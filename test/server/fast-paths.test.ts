/** Shortcuts and caches change no answer, so these count the work that they save. */
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { memoryContent } from '../../model/content/content.ts';
import { defaultServerLimits } from '../../server/limits.ts';
import { IndexingReader } from '../../server/work/indexing/reader.ts';
import { IndexingWorkers } from '../../server/work/indexing/workers.ts';
import { DiskCache } from '../../storage/blobs/cache.ts';
import { CatFile } from '../../storage/git/cat-file.ts';
import { GitObjects } from '../../storage/git/objects.ts';
import { afterFile } from '../support/clean-up.ts';
import { folderWith, PART } from '../support/folder.ts';
import { fileWith } from '../support/p21-text.ts';
import { git } from '../support/programs.ts';

afterEach(() => vi.restoreAllMocks());

function readerIn(folder) {
  const reader = new IndexingReader(new DiskCache(folder), defaultServerLimits);
  afterFile(() => reader.close());
  return reader;
}

test('git is not asked for a branch, nor twice for the folders on a path', async () => {
  const { path } = folderWith({ 'a/b/part.stp': PART });
  for (const line of ['init --initial-branch=main', 'add .', 'commit -m Add'])
    await git(path, ...line.split(' '));
  const objects = new GitObjects(join(path, '.git'), async () => undefined);
  afterFile(() => objects.close());
  const asked = vi.spyOn(CatFile.prototype, 'ask');

  const commit = await objects.commitOf('main');
  expect([commit, asked.mock.calls]).toEqual([(await git(path, 'rev-parse', 'HEAD')).stdout.trim(), []]);
  const entry = await objects.entryAt(commit, ['a', 'b', 'part.stp']);
  expect([entry.kind, asked.mock.calls.length > 0]).toEqual(['file', true]);
  asked.mockClear();
  expect([await objects.entryAt(commit, ['a', 'b', 'part.stp']), asked.mock.calls]).toEqual([entry, []]);
});

test.each(['readInterface', 'readFile'])('%s reads the same bytes once', async (method) => {
  const reader = readerIn(folderWith().path);
  const text = memoryContent(PART, 'part');
  const reads = vi.spyOn(text, 'chunks');
  await reader[method](text);
  expect(reads).toHaveBeenCalled();
  reads.mockClear();
  await reader[method](text);
  expect(reads).not.toHaveBeenCalled();
});

test('a large file is indexed once, for requests at the same time and after a restart', async () => {
  const { path } = folderWith();
  const data = Array.from({ length: 30_000 }, (_, at) => `#${at + 1}=CARTESIAN_POINT('',(0.,0.,${at}.));`);
  const text = memoryContent(fileWith(data.join('\n')), 'large');
  const indexed = vi.spyOn(IndexingWorkers.prototype, 'run');
  const first = readerIn(path);
  const files = await Promise.all([first.readFile(text), first.readFile(text)]);
  files.push(await readerIn(path).readFile(text));
  expect([files.map(({ instances }) => instances), indexed.mock.calls.length]).toEqual([
    [30_000, 30_000, 30_000],
    1,
  ]);
});
