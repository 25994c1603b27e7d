import { expect, test } from 'vitest';
import { gitEncoding } from '../../../model/link/git-attributes.ts';
import { folderWith } from '../../folder.ts';
import { git } from '../../programs.ts';

test('the encoding attribute is found as git finds it', async () => {
  const files = {
    '.gitattributes':
      '*.[sS][t-u]p text encoding=gbk\n# *.ifc encoding=gbk\n/top?.ifc encoding=big5\njp/**/*.ifc encoding=shift_jis\r\nmy[[:space:]]\\[1\\].ifc encoding=big5\n',
    'jp/.gitattributes': 'plain.stp -encoding\n[!p]*.stp encoding=euc-jp\n',
  };
  const { path } = folderWith(files);
  await git(path, 'init');
  for (const name of [
    'a.stp',
    'x/a.Stp',
    'a.ifc',
    'my [1].ifc',
    'my 1.ifc',
    'top1.ifc',
    'x/top1.ifc',
    'jp/a.ifc',
    'jp/b/c/a.ifc',
    'jp/plain.stp',
    'jp/part.stp',
    'jp/x/a.stp',
  ]) {
    const verdict = (await git(path, 'check-attr', 'encoding', name)).stdout.trim().split(': ')[2];
    const names = name.split('/');
    const found = await gitEncoding(
      names,
      async (depth) => files[[...names.slice(0, depth), '.gitattributes'].join('/')],
    );
    expect(found, name).toBe(verdict.startsWith('un') ? undefined : verdict);
  }
});
