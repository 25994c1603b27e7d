import { expect, test } from 'vitest';
import { unchangedParts } from '../../../model/operations/unchanged-parts.ts';
import { AS1, reexported, resolver, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { splitFiles } from '../../support/namesakes.ts';

test('of a real export that is renumbered, only the changed part and its assembly count as changed', async () => {
  const [before, after] = [
    folderWith(await splitFiles(AS1)),
    folderWith(await splitFiles(reexported(WITH_OTHER_BOLT))),
  ];
  const pairs = ['nut', 'plate', 'bolt', 'nut-bolt-assembly', 'absent'].map((anchor) => ({
    before: `${before.uri('as1/ISO-10303.p21')}#${anchor}`,
    after: `${after.uri('as1/ISO-10303.p21')}#${anchor}`,
  }));
  expect(await unchangedParts(resolver(), pairs)).toEqual([true, true, false, false, false]);
});
