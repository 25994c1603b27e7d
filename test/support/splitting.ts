import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { diff, split } from '../../model/index.ts';
import { changedFiles, contentsOf, filesIn, flattened, reexported, resolver } from './exports.ts';
import { folderWith } from './folder.ts';

export async function splitOf(path) {
  const folder = folderWith();
  const output = join(folder.path, 'split');
  await split(resolver(), pathToFileURL(path).href, { output });
  return { ...folder, output, root: folder.uri('split') };
}

/** The model survives split and flatten, and a re-export of it changes no fragment. */
export async function expectStableSplit(path) {
  const { output, root, write, uri } = await splitOf(path);
  const original = readFileSync(path);
  expect(await contentsOf(await flattened(root))).toEqual(await contentsOf(original));

  const before = filesIn(output);
  write({ 'again.stp': Buffer.from(reexported(original.toString('latin1')), 'latin1') });
  await split(resolver(), uri('again.stp'), { output });
  expect(changedFiles(before, filesIn(output))).toEqual([]);
  expect(await diff(resolver(), pathToFileURL(path).href, uri('again.stp'))).toMatchObject({ same: true });
}

export const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
