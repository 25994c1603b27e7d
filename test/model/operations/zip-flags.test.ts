import { expect, test } from 'vitest';
import { fromBufferPromise } from 'yauzl';
import { collect } from '../../../model/content/content.ts';
import { pack } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';

test('only a name that is not ASCII has the Unicode flag, and a warning', async () => {
  const part = model({ anchors: '<a>=#1;', data: '#1=PART();' });
  const { uri } = folderWith({
    'top.stp': model({ references: '#1=<m%C3%BCtter.stp#a>;#2=<bolt.stp#a>;' }),
    'mütter.stp': part,
    'bolt.stp': part,
  });
  const { chunks, diagnostics } = await pack(resolver(), uri('top.stp'));
  const bytes = await collect(chunks());
  const flags = {};
  for await (const entry of (await fromBufferPromise(bytes)).eachEntry())
    flags[entry.fileName] = [
      bytes.readUInt16LE(entry.relativeOffsetOfLocalHeader + 6) & 0x800,
      entry.generalPurposeBitFlag & 0x800,
    ];
  expect(flags).toEqual({
    'ISO-10303.p21': [0, 0],
    'bolt.stp': [0, 0],
    'mütter.stp': [0x800, 0x800],
    'top.stp': [0, 0],
  });
  expect(diagnostics).toMatchObject([{ code: 'unicode-name', severity: 'warning' }]);
});
