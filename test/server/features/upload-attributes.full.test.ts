import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { writeZip } from '../../../model/content/write-zip.ts';
import { withLineFeeds } from '../../../server/features/changes/line-ends.ts';
import { assemblyOf } from '../../support/exports.ts';
import { model, PART, TRACKED } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { AS_JAPANESE, JAPANESE, SHIFT_JIS } from '../../support/legacy-text.ts';

const { api, upload, repository, ann } = await hosting();
const ESCAPED = '\\X2\\90E854C18868\\X0\\';
const zipOf = (files) =>
  collect(writeZip(Object.entries(files).map(([name, bytes]) => [name, memoryContent(bytes)])));

let made = 0;
async function repositoryWith(files) {
  const name = `ann/r${made++}`;
  const clone = await repository(name, { README: '', ...files }, ...PUBLIC);
  const post = async (route, requests) => {
    const base = (await api(ann, `repos/${name}/tree`)).body.commit;
    const files = [];
    for (const { bytes, ...file } of requests)
      files.push({ ...file, upload: bytes && (await upload(ann, file.path, bytes)).id });
    const { status, body } = await api(ann, `repos/${name}/${route}`, { message: 'Change', base, files });
    return { status, ...body };
  };
  return {
    ...clone,
    commit: (...requests) => post('commits', requests),
    check: (...requests) => post('upload-checks', requests),
    bytes: async (path) => Buffer.from(await (await fetch(clone.at(path))).arrayBuffer()),
    anchors: async (path) => (await api(ann, `interface?uri=${clone.at(path)}`)).body.anchors,
  };
}

describe('the encoding attribute', () => {
  const attributes = { path: '.gitattributes', bytes: AS_JAPANESE };
  const split = { path: 'a.stp', bytes: JAPANESE, as: 'split' };

  test.each([
    ['the repository', { '.gitattributes': AS_JAPANESE }, [split]],
    ['the same commit', { '.gitattributes': '* encoding=gbk' }, [split, attributes]],
  ])('of %s is followed by a split, whose fragments need none', async (_, files, requests) => {
    const { commit, bytes } = await repositoryWith(files);
    const { paths, diagnostics } = await commit(...requests);
    expect(diagnostics).toMatchObject([{ code: 'raw-encoding', path: 'a.stp' }]);
    const fragments = await Promise.all(paths.filter((path) => path.startsWith('a/')).map(bytes));
    expect(fragments.map((each) => isAscii(each))).toEqual([true, true, true]);
    expect(fragments.join()).toContain(`PRODUCT('${ESCAPED}'`);
  });

  test('that the commit removes is not followed, and the guess is reported', async () => {
    const { commit } = await repositoryWith({ '.gitattributes': AS_JAPANESE });
    const { diagnostics } = await commit(split, { path: '.gitattributes', remove: true });
    expect(diagnostics).toContainEqual(expect.objectContaining({ code: 'guessed-encoding', path: 'a.stp' }));
  });

  test.each([
    ['an upload', { '.gitattributes': AS_JAPANESE }, [{ ...split, as: 'expose' }]],
    ['a committed file', { 'a.stp': JAPANESE }, [{ path: 'a.stp', as: 'expose' }, attributes]],
  ])('is followed when %s is exposed', async (_, files, requests) => {
    const [given, reference] = [await repositoryWith(files), await repositoryWith({})];
    expect((await given.commit(...requests)).diagnostics).toMatchObject([
      { code: 'raw-encoding', path: 'a.stp' },
    ]);
    await reference.commit({ path: 'a.stp', bytes: assemblyOf([{ title: '部品表' }]), as: 'expose' });
    const names = async ({ anchors }) => (await anchors('a.interface.p21')).map(({ name }) => name);
    expect(await names(given)).toEqual(await names(reference));
  });

  test('is followed when a tag is set beside another', async () => {
    const { commit, anchors } = await repositoryWith({ '.gitattributes': AS_JAPANESE });
    const bytes = Buffer.from(model({ anchors: `<a>=\${title:'${SHIFT_JIS}'};` }), 'latin1');
    await commit({ path: 'a.stp', bytes, anchor: 'a', tags: { status: '済' } });
    expect((await anchors('a.stp'))[0].tags).toEqual({ title: '部品表', status: '済' });
  });

  test('is unpacked with an archive, and decodes the names in one', async () => {
    const { commit } = await repositoryWith({ '.gitattributes': '*.zip encoding=shift_jis' });
    const zip = await zipOf({ '.gitattributes': AS_JAPANESE, 'XXXXXX.stp': JAPANESE });
    const bytes = Buffer.from(zip.toString('latin1').replaceAll('XXXXXX', SHIFT_JIS), 'latin1');
    const { paths, diagnostics } = await commit(
      { path: 'kit/部品表.stp', as: 'expose' },
      { path: 'kit.zip', bytes, as: 'unpack' },
    );
    expect(paths).toEqual(['kit/.gitattributes', 'kit/部品表.stp', 'kit/部品表.interface.p21']);
    expect(diagnostics).toMatchObject([{ code: 'raw-encoding' }]);
  });

  test('is followed by the check of an upload in its place', async () => {
    const { check } = await repositoryWith({ 'jp/.gitattributes': AS_JAPANESE });
    const codes = async (path, ...more) =>
      (await check({ path, bytes: JAPANESE }, ...more)).uploads[0].model.diagnostics.map(({ code }) => code);
    expect(await codes('a.stp')).toContain('guessed-encoding');
    expect(await codes('jp/a.stp')).toEqual(['raw-encoding']);
    expect(await codes('a.stp', attributes)).toEqual(['raw-encoding']);
  });
});

describe('line ends', () => {
  test('are stored as git add stores them', async () => {
    const settings = [
      'text',
      '-text',
      'text=auto',
      'eol=crlf',
      'text=auto eol=lf',
      'binary eol=lf',
      'crlf',
      'crlf=input',
      '-crlf eol=lf',
      'text=odd',
    ];
    const texts = [
      'a\r\nb\n',
      'a\r\r\nb\r',
      'a\0\r\n',
      'a\x01\r\n',
      `${'é'.repeat(64)}\x01\r\n`,
      'a\r\n\x1a',
    ];
    const files = Object.fromEntries(
      settings.flatMap((_, row) => [
        ...texts.map((text, at) => [`${row}-${at}`, text]),
        [`${row}-old`, 'new\r\n'],
      ]),
    );
    const clone = await repositoryWith(
      Object.fromEntries(settings.map((_, row) => [`${row}-old`, 'old\r\n'])),
    );
    files['.gitattributes'] = settings.map((setting, row) => `${row}-* ${setting}\n`).join('');
    const { commit, notes } = await clone.commit(
      ...Object.entries(files).map(([path, bytes]) => ({ path, bytes })),
    );
    expect(notes).toEqual([expect.stringContaining('from CR LF to LF')]);
    clone.write(files);
    await clone.git('add', '.');
    await clone.git('fetch', clone.to);
    expect(await clone.git('diff', '--cached', '--name-only', commit)).toMatchObject({ code: 0, stdout: '' });
  });

  test('are converted before an export is pinned', async () => {
    const clone = await repositoryWith({ '.gitattributes': '* text=auto' });
    const text = assemblyOf([{ title: 'pin' }]);
    const { status } = await clone.commit({
      path: 'a.stp',
      bytes: text.replaceAll('\n', '\r\n'),
      as: 'expose',
    });
    expect(status).toBe(201);
    await clone.git('pull', clone.to);
    expect(readFileSync(join(clone.path, 'a.stp'), 'utf8')).toBe(text);
  });

  test('are found across chunks', async () => {
    const chunks = () => ['a\r', '\nb\r', '\r', '\n\r'].map((text) => Buffer.from(text));
    expect(String(await collect(withLineFeeds({ chunks })))).toBe('a\nb\r\n\r');
  });
});

test('a .gitattributes in the same commit sends a file to Git LFS, with its bytes as they are', async () => {
  const clone = await repositoryWith({});
  const bytes = PART.replaceAll('\n', '\r\n');
  const { commit } = await clone.commit(
    { path: 'a.stp', bytes },
    { path: '.gitattributes', bytes: `${TRACKED['.gitattributes']}* text` },
  );
  await clone.git('fetch', clone.to);
  expect((await clone.git('show', `${commit}:a.stp`)).stdout).toContain('oid sha256:');
  expect(String(await clone.bytes('a.stp'))).toBe(bytes);
});

test('a file with a working-tree-encoding is taken only as git would store it', async () => {
  const { commit } = await repositoryWith({ '.gitattributes': '*.txt working-tree-encoding=UTF-16LE' });
  for (const text of ['plain', '部品'])
    expect((await commit({ path: 'a.txt', bytes: Buffer.from(text, 'utf16le') })).code).toBe(
      'working-tree-encoding',
    );
  expect((await commit({ path: 'a.txt', bytes: '部品' })).status).toBe(201);
});

test('a long .gitattributes is followed to its end, and one over the limit stops a commit', async () => {
  const { commit } = await repositoryWith({});
  const withComments = (lines) =>
    commit(
      { path: 'a.stp', bytes: JAPANESE, as: 'split' },
      { path: '.gitattributes', bytes: '# comment\n'.repeat(lines) + AS_JAPANESE },
    );
  expect((await withComments(10_000)).diagnostics).toMatchObject([{ code: 'raw-encoding' }]);
  expect(await withComments(110_000)).toMatchObject({ status: 422, code: 'limit' });
});
