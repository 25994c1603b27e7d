/** The narrow and the whole way, on successive exports of real models. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../../../model/operations/checkout/checkout.ts';
import { CORPUS, REVISIONS } from '../../support/corpus.ts';
import { changedFiles, filesIn, resolver } from '../../support/exports.ts';
import {
  copyOf,
  expectSameCheckin,
  expectSameDiff,
  expectSameMerge,
  masterOf,
  revision,
  saved,
} from '../../support/narrowing.ts';

const MOST_PIECES = 4;
const pairs = readdirSync(REVISIONS).filter((name) => /^\w+-\w+$/.test(name));
const read = (name, side) =>
  readFileSync(
    join(
      REVISIONS,
      name,
      readdirSync(join(REVISIONS, name)).find((file) => file.startsWith(side)),
    ),
  );

/** A copy of `folder` that has one fragment as `other` has it. */
function withFragment(folder, other, file) {
  const copy = copyOf(folder);
  writeFileSync(join(copy, file), readFileSync(join(other, file)));
  return copy;
}

const checkedOut = async (folder, anchor) =>
  Buffer.concat([...(await checkout(resolver(), `${masterOf(folder)}#${anchor}`)).chunks()]);

test('real revisions, as a whole and a fragment at a time', async () => {
  const narrow = { diff: [], merge: [], checkin: [] };
  for (const name of pairs) {
    const before = await revision(read(name, 'before'));
    const after = await revision(read(name, 'after'), before);
    narrow.diff.push(await expectSameDiff(before, after), await expectSameDiff(after, before));
    const [olds, news] = [filesIn(before), filesIn(after)];
    const edited = changedFiles(olds, news)
      .filter((file) => file.endsWith('.stp') && olds[file] && news[file])
      .slice(0, MOST_PIECES);
    const sides = edited.map((file) => withFragment(before, after, file));
    for (const [at, side] of sides.entries()) {
      const anchor = edited[at].replace('.stp', '');
      narrow.diff.push(await expectSameDiff(before, side));
      if (at > 0) narrow.merge.push(await expectSameMerge(before, sides[at - 1], side));
      narrow.checkin.push(await expectSameCheckin(before, saved(await checkedOut(after, anchor)), anchor));
    }
  }
  for (const [operation, taken] of Object.entries(narrow)) {
    console.log(`${operation}: ${taken.filter(Boolean).length} of ${taken.length} were narrow`);
    expect(taken).toContain(true);
  }
}, 600_000);

test.each([
  'step/as1/as1-oc-214.stp',
  'ifc/AC20-FZK-Haus.ifc',
  ...(process.env.NARROW_MODELS?.split(':') ?? []),
])(
  'pieces of %s in which a point has moved',
  async (path) => {
    const base = await revision(readFileSync(path.startsWith('/') ? path : CORPUS + path));
    const files = Object.entries(filesIn(base))
      .filter(([name]) => !/^(ISO|library)/.test(name))
      .slice(0, MOST_PIECES);
    const moved = (text) => {
      const points = [...text.matchAll(/CARTESIAN_?POINT\(('[^']*',)?\(-?(?=[1-9])/g)];
      const point = points[points.length >> 1];
      return point
        ? `${text.slice(0, point.index + point[0].length)}1${text.slice(point.index + point[0].length)}`
        : text;
    };
    const [sides, taken] = [[], []];
    for (const [file, text] of files) {
      const side = copyOf(base);
      writeFileSync(join(side, file), moved(text), 'latin1');
      const storey = /^(#\d+)=IFCBUILDINGSTOREY/m.exec(text)?.[1];
      const anchor = storey ? new RegExp(`<(.*)>=${storey};`).exec(text)[1] : file.replace(/\.\w+$/, '');
      const piece = saved(await checkedOut(side, anchor));
      taken.push([
        await expectSameDiff(base, side),
        await expectSameCheckin(base, piece, anchor),
        sides[0] && (await expectSameMerge(base, sides[0], side)),
      ]);
      sides.push(side);
    }
    console.log(path, JSON.stringify(taken));
    if (path.endsWith('as1-oc-214.stp')) expect(taken.flat()).toContain(true);
  },
  600_000,
);
