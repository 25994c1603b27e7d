/** Two exports of one assembly, in which the name `solid` falls to different parts if each is split afresh. */
import { join } from 'node:path';
import { split } from '../../model/index.ts';
import { AS1, filesIn, resolver } from './exports.ts';
import { folderWith } from './folder.ts';

export const retitled = (text, titles) =>
  Object.entries(titles).reduce(
    (all, [from, to]) => all.replace(`PRODUCT('${from}','${from}'`, `PRODUCT('${to}','${to}'`),
    text,
  );

export const SOLID_NUT = retitled(AS1, { nut: 'SOLID' });
export const SOLID_BOLT = retitled(AS1, { bolt: 'SOLID' });

/** The files in `as1/` after each export has been split over the one before it. */
export async function splitFiles(...exports) {
  const { path, write, uri } = folderWith();
  for (const text of exports) {
    write({ 'as1.stp': text });
    await split(resolver(), uri('as1.stp'), { output: join(path, 'as1') });
  }
  return Object.fromEntries(
    Object.entries(filesIn(join(path, 'as1'))).map(([name, text]) => [`as1/${name}`, text]),
  );
}

/** The changes that put one set of files in the place of another. */
export const replacing = (old, files) => ({
  ...Object.fromEntries(Object.keys(old).map((path) => [path, null])),
  ...files,
});
