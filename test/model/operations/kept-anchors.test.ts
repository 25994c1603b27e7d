/** Between two revisions that name their things, an anchor says which is which where nothing else would. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { checkin, diff, merge } from '../../../model/index.ts';
import { edited, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import {
  copyOf,
  expectSameDiff,
  expectSameMerge,
  masterOf,
  revision,
  saved,
} from '../../support/narrowing.ts';

const screw = { title: 'screw', size: [7, 9, 31], material: 'brass' };
const washer = { title: 'washer', size: [8, 8, 1] };
const kit = { title: 'kit', material: 'brass', uses: [{ part: screw }, { part: washer }] };
const exportWith = (...changes) => stepExport(edited(machine, ...changes));
const boltAs = (part) => (design) =>
  Object.assign(design.parts.bolt, { size: undefined, material: undefined }, part);
const moved = (place, at) => (design) => Object.assign(design.uses[place], { at });
const namesIn = (list) => list.map(({ name }) => name);

let base: string;
beforeAll(async () => {
  base = await revision(exportWith());
});

async function checkedIn(...pieces) {
  const folder = copyOf(base);
  for (const [anchor, part] of pieces)
    await checkin(resolver(), saved(stepExport(part)), `${masterOf(folder)}#${anchor}`);
  return folder;
}

async function differenceTo(after, before = base) {
  await expectSameDiff(before, after);
  return diff(resolver(), before, after);
}

async function merged(ours, theirs, take = {}) {
  await expectSameMerge(base, ours, theirs, { take });
  const output = copyOf(ours);
  return { output, ...(await merge(resolver(), base, output, theirs, { output, take })) };
}

async function expectModel(folder, ...changes) {
  const { same, products } = await diff(resolver(), folder, saved(exportWith(...changes)));
  expect(same || products).toBe(true);
}

function editFile(folder, name, change) {
  writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
}

test.each([
  ['another part', screw],
  ['an assembly', kit],
  ['an assembly that holds it', { title: 'kit', uses: [{ part: machine().parts.bolt }, { part: washer }] }],
])('a part that is checked in as %s is renamed and changed, and a move of it merges', async (_, part) => {
  const ours = await checkedIn(['bolt', part]);
  const { products, anchors, occurrences } = await differenceTo(ours);
  expect([products.renamed, products.removed].map(namesIn)).toEqual([['bolt'], []]);
  expect(namesIn(products.changed)).toContain('bolt');
  expect(anchors.retargeted).not.toContain('bolt');
  expect(occurrences.removed).toEqual([]);

  const move = moved(2, [5, 40, 5]);
  const { output, conflicts, diagnostics } = await merged(ours, await revision(exportWith(move), base));
  expect([conflicts, diagnostics]).toEqual([[], []]);
  const after = await differenceTo(output, ours);
  expect(after.products).toMatchObject({ added: [], removed: [], renamed: [], changed: [] });
  expect(after.products.moved).toMatchObject([{ occurrence: 'machine.bolt_1', distance: 35 }]);
});

test.each([
  ['a part', screw],
  ['an assembly', kit],
])('%s against another new shape is one conflict, and either side leaves one version', async (_, part) => {
  const longer = { ...machine().parts.bolt, size: [4, 4, 25] };
  const [ours, theirs] = [await checkedIn(['bolt', part]), await checkedIn(['bolt', longer])];
  expect((await merged(ours, theirs)).conflicts).toMatchObject([{ name: 'bolt', what: 'geometry' }]);
  await expectModel((await merged(ours, theirs, { bolt: 'ours' })).output, boltAs(part));
  await expectModel(
    (await merged(ours, theirs, { bolt: 'theirs' })).output,
    boltAs({ ...longer, title: part.title }),
  );
});

test('two assemblies in the place of one part are a conflict, unless they are the same', async () => {
  const other = { ...kit, uses: [{ part: { title: 'stud', size: [3, 3, 40] } }, { part: washer }] };
  const [ours, theirs] = [await checkedIn(['bolt', kit]), await checkedIn(['bolt', other])];
  expect((await merged(ours, theirs)).conflicts).toMatchObject([{ name: 'bolt', what: 'geometry' }]);
  await expectModel((await merged(ours, theirs, { bolt: 'theirs' })).output, boltAs(other));
  const same = await merged(ours, copyOf(ours));
  expect(same.conflicts).toEqual([]);
  await expectModel(same.output, boltAs(kit));
});

test('a reshaped part that takes the former name of another stays itself', async () => {
  const ours = await checkedIn(['bolt', screw], ['arm', { title: 'bolt', size: [33, 12, 11] }]);
  const { products, anchors } = await differenceTo(ours);
  expect(namesIn(products.renamed)).toEqual(['arm', 'bolt']);
  expect([products.added, products.removed, products.moved, anchors.retargeted]).toEqual([[], [], [], []]);
});

test('parts that swap names are renamed, whether their files stay or are made anew', async () => {
  const swapped = exportWith(
    ({ parts }) => Object.assign(parts.arm, { title: 'bolt' }),
    ({ parts }) => Object.assign(parts.bolt, { title: 'arm' }),
  );
  for (const earlier of [base, undefined]) {
    const { products } = await differenceTo(await revision(swapped, earlier));
    expect(products).toMatchObject({
      added: [],
      removed: [],
      moved: [],
      changed: [],
      renamed: { length: 2 },
    });
  }
});

test('an anchor that is passed by hand to another product is retargeted', async () => {
  const folder = copyOf(base);
  editFile(folder, 'ISO-10303.p21', (text) =>
    text.replace(/^<(arm|bolt)>=/gm, (_, name) => (name === 'arm' ? '<bolt>=' : '<arm>=')),
  );
  const { products, anchors } = await differenceTo(folder);
  expect(products).toEqual({ added: [], removed: [], renamed: [], moved: [], changed: [] });
  expect(anchors.retargeted).toEqual(['arm', 'bolt']);
});

test('an occurrence that was moved, and then got a sibling, is the one that moved', async () => {
  const move = moved(2, [5, 40, 5]);
  const third = ({ uses, parts }) => uses.push({ part: parts.bolt, at: [6, 5, 5] });
  const ours = await revision(exportWith(move, third), await revision(exportWith(move), base));
  const { products, occurrences } = await differenceTo(ours);
  expect(occurrences).toMatchObject({ added: ['machine.bolt_3'], removed: [] });
  expect(products.moved).toMatchObject([{ occurrence: 'machine.bolt_1', distance: 35 }]);
});

test('an object that got a new GlobalId, and was then moved, is the one that moved', async () => {
  const wallWith = (change) =>
    ifcExport(edited(house, ({ storeys }) => Object.assign(storeys[0].walls[0], change)));
  const first = await revision(wallWith({ name: 'wall' }));
  const second = await revision(wallWith({ name: 'wall', id: 'renewed' }), first);
  const third = await revision(wallWith({ name: 'wall', id: 'renewed', at: [70, 80, 0] }), second);
  expect((await differenceTo(third, first)).products).toMatchObject({
    added: [],
    removed: [],
    moved: { length: 1 },
  });
});
