import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare } from '../../../model/operations/split/compare.ts';
import { folderWith, PART } from '../../support/folder.ts';

test.each(['SIGNATURE;\nAAAA\nENDSEC;\n', '/*\nSIGNATURE;\nAAAA\nENDSEC;\n*/\n'])(
  'split sees past the signature %j of a fragment',
  async (signature) => {
    const { path } = folderWith({ signed: PART + signature });
    const against = (text) =>
      compare({ name: 'signed', chunks: () => [Buffer.from(text)] }, join(path, 'signed'));
    expect([await against(PART), await against(PART.replace('PART', 'BOLT'))]).toEqual([
      'same',
      'voids-signatures',
    ]);
  },
);
