/** Shortcuts and caches change no answer, so these count the work that they save. */
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { afterEach, expect, test, vi } from 'vitest';
import { memoryContent } from '../../model/content/content.ts';
import { entriesOf } from '../../model/p21/file-interface.ts';
import { defaultServerLimits } from '../../server/limits.ts';
import { IndexingReader } from '../../server/work/indexing/reader.ts';
import { DiskCache } from '../../storage/blobs/cache.ts';
import { CatFile } from '../../storage/git/cat-file.ts';
import { GitObjects } from '../../storage/git/objects.ts';
import { afterFile } from '../support/clean-up.ts';
import { folderWith, PART } from '../support/folder.ts';
import { fileWith } from '../support/p21-text.ts';
import { git } from '../support/programs.ts';

afterEach(() => vi.restoreAllMocks());

function readerIn(folder, limits = {}) {
  const reader = new IndexingReader(new DiskCache(folder), { ...defaultServerLimits, ...limits });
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
  const indexed = vi.spyOn(Piscina.prototype, 'run');
  const first = readerIn(path);
  const files = await Promise.all([first.readFile(text), first.readFile(text)]);
  files.push(await readerIn(path).readFile(text));
  expect([files.map(({ instances }) => instances), indexed.mock.calls.length]).toEqual([
    [30_000, 30_000, 30_000],
    1,
  ]);
});

test('a long interface is parsed once, in a thread, however many ask and however small the cache is', async () => {
  const anchors = Array.from(
    { length: 30_000 },
    (_, at) => `<anchor-with-a-long-name-${at}>=#1{place:${at}};`,
  );
  const text = memoryContent(fileWith('#1=A();', `ANCHOR;\n${anchors.join('\n')}\nENDSEC;\n`), 'long');
  const [indexed, reader] = [
    vi.spyOn(Piscina.prototype, 'run'),
    readerIn(folderWith().path, { cacheBytes: 1000 }),
  ];
  const placeOf = async (client) =>
    entriesOf(await reader.for({ client }).readInterface(text)).anchors.named('anchor-with-a-long-name-29999')
      .tags.place;
  expect(await Promise.all([...'abc'].map(placeOf))).toEqual([29_999n, 29_999n, 29_999n]);
  const reads = vi.spyOn(text, 'chunks');
  expect([await placeOf('d'), (await reader.readFile(text)).instances]).toEqual([29_999n, 1]);
  expect([indexed.mock.calls.length, reads.mock.calls.length]).toEqual([1, 0]);
});
