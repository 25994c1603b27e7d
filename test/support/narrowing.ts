/** Runs an operation on split folders both narrowly and on the whole model, and holds the two against each other. */
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { checkinWhole } from '../../model/operations/checkout/into-folder.ts';
import { checkinNarrowly } from '../../model/operations/checkout/narrow.ts';
import { diffWhole } from '../../model/operations/diff/models.ts';
import { diffNarrowly } from '../../model/operations/diff/narrow.ts';
import { mergeFolders } from '../../model/operations/merge/merge-folders.ts';
import { mergeNarrowly } from '../../model/operations/merge/narrow.ts';
import { writeChanges } from '../../model/operations/merge/staged.ts';
import { split } from '../../model/operations/split/split.ts';
import { filesIn, resolver } from './exports.ts';
import { folderWith } from './folder.ts';

const MASTER = 'ISO-10303.p21';
const scratch = folderWith();
let count = 0;
export const masterOf = (folder) => pathToFileURL(join(folder, MASTER)).href;

export function copyOf(folder) {
  const copy = join(scratch.path, `copy-${++count}`);
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export function saved(text, name = 'export.stp') {
  scratch.write({ [`${++count}/${name}`]: text });
  return scratch.uri(`${count}/${name}`);
}

/** Splits an export into a new folder, which starts as a copy of `earlier`. */
export async function revision(text, earlier?) {
  const output = earlier ? copyOf(earlier) : join(scratch.path, `split-${++count}`);
  await split(resolver(), saved(text), { output });
  return output;
}

/** Each of these gives whether the narrow way took the task on. */
export async function expectSameDiff(before, after, options = {}) {
  const uris = [masterOf(before), masterOf(after)];
  const narrow = await diffNarrowly(resolver(), ...uris, options);
  if (narrow) expect(narrow).toEqual(await diffWhole(resolver(), ...uris, options));
  return narrow !== undefined;
}

export async function expectSameCheckin(folder, file, anchor, options = {}) {
  const narrow = await checkinNarrowly(resolver(), file, `${masterOf(folder)}#${anchor}`, options);
  const whole = narrow && copyOf(folder);
  if (whole)
    await expectSameChanges(
      folder,
      narrow,
      whole,
      await checkinWhole(resolver(), file, `${masterOf(whole)}#${anchor}`, options),
    );
  return narrow !== undefined;
}

export async function expectSameMerge(base, ours, theirs, settings = {}) {
  const uris = { base: masterOf(base), ours: masterOf(ours), theirs: masterOf(theirs) };
  const narrow = await mergeNarrowly(resolver(), uris, settings);
  const whole = narrow && copyOf(ours);
  if (whole)
    await expectSameChanges(
      ours,
      narrow,
      whole,
      await mergeFolders(resolver(), { ...uris, ours: masterOf(whole) }, { ...settings, output: whole }),
    );
  return narrow !== undefined;
}

async function expectSameChanges(folder, narrow, whole, result) {
  const said = ({ diagnostics }) =>
    diagnostics.map(({ uri, code, message }) => [
      code,
      message,
      uri.includes('/copy-') || uri.includes('/split-') ? '' : basename(uri),
    ]);
  const inOrder = ({ conflicts }) => conflicts.map((each) => JSON.stringify(each)).sort();
  expect([inOrder(narrow), said(narrow)]).toEqual([inOrder(result), said(result)]);
  const own = copyOf(folder);
  await writeChanges(own, narrow);
  const [after, expected] = [filesIn(own), filesIn(whole)];
  // The whole way may put a master's entries into another order, and brings those about copies up to date.
  const linesOf = (text) =>
    text
      .split('\n')
      .flatMap((line) => (/^!(SHARED|JOINED)/.test(line) ? [] : line.replace(/(,|\)\);)$/, '')))
      .sort();
  expect({ ...after, [MASTER]: linesOf(after[MASTER]) }).toEqual({
    ...expected,
    [MASTER]: linesOf(expected[MASTER]),
  });
  if (after[MASTER] !== expected[MASTER])
    expect(await diffWhole(resolver(), masterOf(own), masterOf(whole))).toMatchObject({
      same: true,
      complete: true,
    });
}
