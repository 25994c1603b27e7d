import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkin } from '../../../model/operations/checkout/checkin.ts';
import { checkout, checkoutFrom } from '../../../model/operations/checkout/checkout.ts';
import { diff } from '../../../model/operations/diff/diff.ts';
import { merge } from '../../../model/operations/merge/merge.ts';
import { assemble } from '../../../model/resolve/assemble.ts';
import { localSummaries } from '../../../model/summary/store.ts';
import { partFile, partName } from '../../../scripts/bench/generate/assembly.ts';
import { storeyAnchor, storeyFile } from '../../../scripts/bench/generate/building.ts';
import { globalId, ifcExport, stepExport } from '../../support/designs.ts';
import { changedFiles, filesIn, resolver } from '../../support/exports.ts';
import { countingResolver, generated } from '../../support/generated.ts';
import {
  copyOf,
  expectSameCheckin,
  expectSameDiff,
  expectSameMerge,
  masterOf,
  revision,
  saved,
} from '../../support/narrowing.ts';

/** A longer run is `NARROW_SEEDS=500`. */
const SEEDS = Array.from(
  { length: Number(process.env.NARROW_SEEDS ?? 6) },
  (_, at) => at + Number(process.env.NARROW_FIRST ?? 1),
);

function randomOf(seed) {
  let state = seed * 7919 + 13;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return (state >> 4) % count;
  };
  return { below, pick: (list) => list[below(list.length)] };
}

/** Three groups of three parts. The bolt is in several, two parts have no name, and two are namesakes. */
function plant() {
  const titles = ['frame', 'arm', 'SOLID', 'lid', 'clip', 'SOLID', 'clip', 'rod', 'cap'];
  const parts = titles.map((title, at) => ({
    title,
    size: [10 + at, 20, 5],
    ...(at % 3 > 0 && { colour: [at % 2, 0, 1] }),
    ...(at % 4 === 0 && { material: 'steel' }),
  }));
  const bolt = { title: 'bolt', size: [4, 4, 20] };
  const groups = [0, 1, 2].map((group) => ({
    title: `group ${group}`,
    uses: [...parts.slice(group * 3, group * 3 + 3), ...(group > 0 ? [bolt, bolt] : [])].map((part, at) => ({
      part,
      at: [at * 30, group, 0],
    })),
  }));
  const uses = [...groups, groups[1], bolt].map((part, at) => ({ part, at: [0, at * 5000, 0] }));
  return { title: 'plant', uses, parts: [...parts, bolt], groups };
}

const PRODUCT_EDITS = [
  ({ parts }, { pick, below }) => (pick(parts).size[below(3)] += 1 + below(3)),
  ({ parts }, { pick, below }) => (pick(parts).size[below(3)] += 1 + below(3)),
  ({ parts }, { pick }) => (pick(parts).dent = pick([0.5, 0.0003, 0.00001])),
  ({ parts }, { pick, below }) => (pick(parts).colour = pick([undefined, [below(2), 1, 0]])),
  ({ parts }, { pick }) => (pick(parts).material = pick([undefined, 'brass', 'oak'])),
  ({ parts, groups }, { pick }) => (pick([...parts, ...groups]).title = pick(['lever', 'arm', 'hinge'])),
  ({ parts }, { pick }) => (pick(parts).description = 'new'),
  ({ parts }, { pick }) => {
    const [one, other] = [pick(parts), pick(parts)];
    [one.size, other.size] = [other.size, one.size];
  },
  ({ groups }, { pick, below }) => (pick(pick(groups).uses).at[below(3)] += 7),
  ({ groups }, { pick }) => (pick(pick(groups).uses).turned = true),
  ({ groups }, { pick, below }) => pick(groups).uses.splice(below(3), 1),
  ({ groups, parts }, { pick, below }) =>
    pick(groups).uses.push({ part: pick(parts), at: [0, 0, 50 + below(9)] }),
  ({ groups }, { pick, below }) =>
    pick(groups).uses.push({
      part: { title: pick(['shim', 'SOLID']), size: [1, 2, 3 + below(3)] },
      at: [0, 0, 80],
    }),
  ({ groups }, { pick, below }) => pick(groups).uses.push(...pick(groups).uses.splice(below(3), 1)),
];

/** Six storeys. Most walls have a type and a material in common, and some have one of their own. */
function tower() {
  const storeys = [0, 1, 2, 3, 4, 5].map((level) => ({
    id: `level${level}`,
    elevation: level * 3000,
    walls: [0, 1, 2].map((at) => ({
      id: `wall${level}x${at}`,
      at: [at * 5000, 0, 0],
      size: [4000 + level, 200, 2800],
      type: at === 2 && level % 2 ? 'inner' : 'outer',
      material: at === 1 && level === 2 ? 'timber' : 'brick',
      properties: { Fire: 'F30' },
    })),
  }));
  return { storeys };
}

const wallIn = ({ storeys }, { pick }) => pick(pick(storeys).walls) ?? { size: [], at: [], properties: {} };
const OBJECT_EDITS = [
  (design, random) => (wallIn(design, random).size[random.below(3)] += 50),
  (design, random) => (wallIn(design, random).at[random.below(3)] += random.pick([50, 0.0003])),
  (design, random) =>
    (wallIn(design, random).properties[random.pick(['Fire', 'Finish'])] = random.pick(['F60', 'F90'])),
  (design, random) => (wallIn(design, random).name = random.pick(['east', 'west'])),
  (design, random) => (wallIn(design, random).colour = [1, random.below(2), 0]),
  (design, random) => (wallIn(design, random).type = random.pick(['inner', 'outer', undefined])),
  (design, random) => (wallIn(design, random).material = random.pick(['brick', 'timber', undefined])),
  (design, random) => (wallIn(design, random).id = `renewed${random.below(1000)}`),
  ({ storeys }, { pick }) => (pick(storeys).elevation += 100),
  ({ storeys }, { pick, below }) => pick(storeys).walls.splice(below(3), 1),
  ({ storeys }, { pick, below }) =>
    pick(storeys).walls.push({
      id: `new${below(1000)}`,
      at: [0, 900, 0],
      size: [900, 100, 2000],
      type: 'outer',
      properties: {},
    }),
  ({ storeys }, { pick, below }) => pick(storeys).walls.push(...pick(storeys).walls.splice(below(3), 1)),
];

const KINDS = {
  assembly: {
    make: plant,
    edits: PRODUCT_EDITS,
    write: stepExport,
    /** Picks a piece, and gives its anchor and a design in which edits fall on it alone. */
    pieceOf(design, { pick }) {
      const top = pick([...design.groups, ...design.parts.filter(({ title }) => !/SOLID|clip/.test(title))]);
      const within = top.uses
        ? { groups: [top], parts: top.uses.map(({ part }) => part) }
        : { groups: [{ uses: [{ at: [] }] }], parts: [top] };
      return { anchor: top.title.replace(' ', '_'), piece: top, within };
    },
  },
  building: {
    make: tower,
    edits: OBJECT_EDITS,
    write: ifcExport,
    pieceOf({ storeys }, { pick }) {
      const piece = { storeys: [pick(storeys)] };
      return { anchor: globalId(piece.storeys[0].id), piece, within: piece };
    },
  },
};

describe.each(Object.entries(KINDS))(
  'random edits of one %s give the same narrowly as whole',
  async (_, { make, edits, write, pieceOf }) => {
    const base = await revision(write(make()));
    const edit = (design, random) => {
      for (let left = 1 + random.below(2); left > 0; left--) random.pick(edits)(design, random);
      return design;
    };
    // Every other export has the noise of a real one.
    const side = (random) =>
      revision(write(edit(make(), random), { seed: random.pick([0, 1 + random.below(50)]) }), base);

    /** The narrow way may leave a task to the whole one, but it must take on a fair share. */
    async function overSeeds(task) {
      const taken = [];
      for (const seed of SEEDS)
        taken.push(
          await task(randomOf(seed)).catch((error) => {
            error.message = `Seed ${seed}: ${error.message}`;
            throw error;
          }),
        );
      if (process.env.NARROW_SEEDS)
        console.log(`${taken.filter(Boolean).length} of ${taken.length} were narrow`);
      expect(taken.filter(Boolean).length).toBeGreaterThanOrEqual(SEEDS.length / 4);
    }

    test('diff', () =>
      overSeeds(async (random) =>
        expectSameDiff(...random.pick([(own) => [base, own], (own) => [own, base]])(await side(random))),
      ));

    test('merge', () =>
      overSeeds(async (random) => expectSameMerge(base, await side(random), await side(random))));

    test('check-in', () =>
      overSeeds(async (random) => {
        const { anchor, piece, within } = pieceOf(make(), random);
        const options = random.below(3) === 0 ? { base: saved(write(piece)) } : {};
        const folder = options.base ? await side(random) : base;
        edit(within, random);
        return expectSameCheckin(folder, saved(write(piece, { seed: random.below(3) })), anchor, options);
      }));
  },
);

describe('an edit by hand', async () => {
  const base = await revision(stepExport(plant()));
  function edited(folder, name, from, to) {
    const copy = copyOf(folder);
    const text = readFileSync(join(copy, name), 'latin1');
    expect(text.replace(from, to)).not.toBe(text);
    writeFileSync(join(copy, name), text.replace(from, to), 'latin1');
    return copy;
  }
  const reshaped = (folder) => edited(folder, 'rod.stp', '(17.,20.,5.)', '(17.,20.,6.)');

  test.each([
    [
      'that moves the origin by which a part is placed',
      'rod.stp',
      "#9=CARTESIAN_POINT('',(0.,",
      "#9=CARTESIAN_POINT('',(3.,",
    ],
    ['of a copy that other fragments have too', 'rod.stp', "'international standard'", "'draft'"],
    ['of the units', 'rod.stp', '.MILLI.', '.CENTI.'],
    ['of the precision', 'rod.stp', 'LENGTH_MEASURE(0.0001)', 'LENGTH_MEASURE(1.E-7)'],
    ['that adds an instance of no product', 'rod.stp', 'DATA;\n', "DATA;\n#9000=PERSON('a',$,$,$,$,$);\n"],
    ['of a piece of a list', 'rod.stp', "CATEGORY('part'", "CATEGORY('detail'"],
    ['that takes an anchor from the master', 'ISO-10303.p21', /<arm_wcs>.*\n/, ''],
    ['of a tag', 'ISO-10303.p21', '<rod>=<rod.stp#rod>', "$&{status:'new'}"],
  ])('%s is compared narrowly', async (_, name, from, to) => {
    const changed = edited(base, name, from, to);
    expect([
      await expectSameDiff(base, changed),
      await expectSameDiff(changed, base),
      await expectSameDiff(changed, reshaped(changed)),
    ]).toEqual([true, true, true]);
  });

  test('is judged by the finest precision of the whole model', async () => {
    const fine = edited(base, 'cap.stp', 'LENGTH_MEASURE(0.0001)', 'LENGTH_MEASURE(1.E-7)');
    const changed = edited(fine, 'arm.stp', '(11.,20.,5.)', '(11.,20.,5.00001)');
    expect(await expectSameDiff(fine, changed)).toBe(true);
    expect(await diff(resolver(), masterOf(fine), masterOf(changed))).toMatchObject({
      same: false,
      tolerance: 1e-7,
    });
    const described = edited(fine, 'arm.stp', "'arm','arm',''", "'arm','arm','new'");
    expect(await expectSameMerge(fine, described, changed)).toBe(true);
  });

  test.each([
    ['damages another fragment', 'arm.stp', '#9=', '#9'],
    ['breaks a link of another fragment', 'group_0.stp', '#arm_wcs', '#none'],
    ['links to another host', 'group_0.stp', '<arm.stp#arm>', '<https://example.invalid/arm.stp#arm>'],
    ['takes an anchor from another fragment', 'arm.stp', /<arm_pds>.*\n/, ''],
    ['pins a fragment', 'ISO-10303.p21', "('arm.stp',$,$)", "('arm.stp',$,'AAAAAAAAAAAAAAAAAAAAAA==')"],
    ['gives another fragment another schema', 'arm.stp', 'AUTOMOTIVE_DESIGN', 'IFC4'],
  ])('that %s leaves the comparison to the whole model', async (_, name, from, to) => {
    const faulty = edited(base, name, from, to);
    expect(await expectSameDiff(faulty, reshaped(faulty))).toBe(false);
  });

  test.each([
    ['ISO-10303.p21', 'rod'],
    ['plant.stp', 'product.only'],
  ])('that leaves a list whole in %s is not lost to a checkout', async (name, anchor) => {
    const offering = edited(
      base,
      'rod.stp',
      'ANCHOR;\n',
      anchor === 'rod' ? '$&\n' : '$&<product.only>=#3;\n',
    );
    const section = `REFERENCE;\n#9001=<rod.stp#${anchor}>;\n`;
    const importing = edited(
      offering,
      name,
      /REFERENCE;\n|(?=DATA;\n)/,
      (found) => section + (found ? '' : 'ENDSEC;\n'),
    );
    const listing = edited(
      importing,
      name,
      'DATA;\n',
      "$&#9002=PRODUCT_RELATED_PRODUCT_CATEGORY('bought',$,(#9001));\n",
    );
    const { chunks } = await checkout(resolver(), `${masterOf(listing)}#rod`);
    expect(String(Buffer.concat([...chunks()]))).toContain("CATEGORY('bought'");
  });

  test('of what the master makes one is not passed over', async () => {
    const apart = edited(base, 'ISO-10303.p21', /^(!SHARED.*),'rod.stp'(?!,\d)/gm, '$1');
    expect(await diff(resolver(), masterOf(base), masterOf(apart))).toMatchObject({
      same: false,
      other: true,
    });
  });

  test('that removes another fragment leaves the comparison to the whole model', async () => {
    const faulty = copyOf(base);
    rmSync(join(faulty, 'arm.stp'));
    expect(await diff(resolver(), masterOf(faulty), masterOf(reshaped(faulty)))).toMatchObject({
      complete: false,
    });
  });
});

describe.each([
  [
    'a deep assembly',
    { parts: 27, fanOut: 3, sides: 3 },
    (at, revision) => [partFile(at, revision, 3), partName(at), `${partName(at)}.stp`],
  ],
  [
    'a flat assembly',
    { parts: 27, fanOut: 27, sides: 3 },
    (at, revision) => [partFile(at, revision, 3), partName(at), `${partName(at)}.stp`],
  ],
  [
    'a building',
    { storeys: 27, walls: 2 },
    (at, revision) => [storeyFile(at, revision, 2), storeyAnchor(at), `storey-${at}.ifc`],
  ],
])('the cost follows the change in %s', async (_, plan, pieceAt) => {
  const base = join((await generated(plan)).path, 'm');
  const around = plan.storeys ? ['library.ifc'] : ['part-000000.stp'];
  const aroundCheckout = plan.storeys ? [...around, 'storey-0.ifc'] : around;
  async function checkedIn(at, revision = 1) {
    const [[text, anchor, file], folder, counting] = [
      pieceAt(at, revision),
      copyOf(base),
      countingResolver(),
    ];
    await checkin(counting.resolver, saved(text), `${masterOf(folder)}#${anchor}`);
    return { folder, file, anchor, ...counting };
  }

  test('a check-in and a checkout open the piece, the master and one other fragment', async () => {
    const { folder, file, anchor, opened } = await checkedIn(13);
    expect([...opened].sort()).toEqual(['ISO-10303.p21', 'export.stp', file, ...around].sort());
    expect(changedFiles(filesIn(base), filesIn(folder))).toEqual([file]);
    const counting = countingResolver();
    const pieces = [
      await checkout(counting.resolver, `${masterOf(folder)}#${anchor}`),
      await checkoutFrom(await assemble(resolver(), masterOf(folder)), anchor),
    ];
    expect([...counting.opened].sort()).toEqual(['ISO-10303.p21', file, ...aroundCheckout].sort());
    const [narrow, whole] = pieces.map(({ chunks }) => saved(Buffer.concat([...chunks()])));
    expect(await diff(resolver(), narrow, whole, { exact: true })).toMatchObject({ same: true });
  });

  test('a diff parses an unchanged fragment once, and never again if summaries are kept', async () => {
    const [first, second] = [await checkedIn(13), await checkedIn(20)];
    const cache = copyOf(join(base, '..'));
    const [cold, warm] = [0, 1].map(() => countingResolver({ summaries: localSummaries(cache) }));
    expect(await diff(cold.resolver, masterOf(base), masterOf(first.folder))).toMatchObject({
      products: { changed: [{}] },
    });
    expect(cold.parsed.filter((name) => name === second.file)).toHaveLength(1);
    await diff(warm.resolver, masterOf(base), masterOf(second.folder));
    expect([...new Set(warm.parsed)].sort()).toEqual(
      [plan.storeys ? 'building' : 'top', second.file, ...around].sort(),
    );
  });

  test("a merge takes each side's fragment, or names the conflict, and parses no other", async () => {
    const [ours, theirs, rival] = [await checkedIn(13), await checkedIn(20), await checkedIn(13, 2)];
    const summaries = localSummaries();
    const uris = { base: masterOf(base), ours: masterOf(ours.folder), theirs: masterOf(theirs.folder) };
    const output = join(copyOf(base), 'new');
    await merge(countingResolver({ summaries }).resolver, uris, { output });
    expect(filesIn(output)).toEqual({
      ...filesIn(ours.folder),
      [theirs.file]: filesIn(theirs.folder)[theirs.file],
    });
    expect(await expectSameMerge(base, ours.folder, rival.folder)).toBe(true);
    const warm = countingResolver({ summaries });
    expect(await merge(warm.resolver, uris, { output: ours.folder })).toMatchObject({
      written: [join(ours.folder, theirs.file)],
    });
    expect(
      warm.parsed.filter((name) => /\d/.test(name) && ![ours.file, theirs.file, ...around].includes(name)),
    ).toEqual([]);
  });
});
