/** A name never passes to another thing, in a split and in an interface file alike. */
import { describe, expect, test } from 'vitest';
import { expose, inspect } from '../../../model/index.ts';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { differenceOf, splitOf, titlesIn } from '../../support/revisions.ts';

async function bySplit(text) {
  const { again, uri } = await splitOf(text);
  return { again, root: uri('out') };
}

async function byExpose(text) {
  const { write, uri } = folderWith();
  async function again(changed) {
    write({ 'export.stp': changed });
    const exposed = await expose(resolver(), uri('export.stp'), { output: uri('face.stp') });
    write({ 'face.stp': exposed.text });
    return exposed;
  }
  await again(text);
  return { again, root: uri('face.stp') };
}

/** Follows the instances in these parameters, one after another, and gives the parameters of the last. */
async function follow(root, anchor, ...path) {
  let found = await resolver().resolve(`${root}#${anchor}`);
  for (const step of path)
    found = found?.parameters && (await resolver().resolve(found.uri + step(found.parameters).ref));
  return found?.parameters;
}
const at = (place) => (parameters) => parameters[place];
/** The description of a product, which the tests use to know which part it truly is. */
const idOf = async (root, anchor) => (await follow(root, anchor, at(2), at(2)))?.[2];
/** The matcher does not read descriptions. */
const labelled = (design) => {
  for (const [key, part] of Object.entries(design.parts)) part.description = key;
  return stepExport(design);
};
const namesIn = async (root) =>
  (await inspect(resolver(), root)).anchors.flatMap(({ name, item }) => (item ? name : [])).sort();

describe.each([
  ['split', bySplit],
  ['expose', byExpose],
])('%s', (_, start) => {
  async function pins(...edits) {
    const { again, root } = await start(labelled(machine()));
    const before = { solid: await idOf(root, 'solid'), 'solid-2': await idOf(root, 'solid-2') };
    expect(Object.values(before).sort()).toEqual(['longPin', 'shortPin']);
    const short = before.solid === 'shortPin' ? 'solid' : 'solid-2';
    const results = [];
    for (const edit of edits) results.push(await again(labelled(edited(machine, edit))));
    return {
      root,
      short,
      long: short === 'solid' ? 'solid-2' : 'solid',
      diagnostics: results.at(-1).diagnostics,
    };
  }

  test.each([1, 7, 8, 30])('namesakes keep their names beside a new one of length %i', async (length) => {
    const { root, short, long } = await pins(({ parts, uses }) => {
      parts.newPin = { title: 'SOLID', size: [2, 2, length] };
      uses.unshift({ part: parts.newPin, at: [1, 1, 1] });
    });
    expect([await idOf(root, short), await idOf(root, long), await idOf(root, 'solid-3')]).toEqual([
      'shortPin',
      'longPin',
      'newPin',
    ]);
  });

  test('namesakes that swap places keep their names', async () => {
    const { root, short } = await pins(({ uses }) => {
      [uses[4].part, uses[5].part] = [uses[5].part, uses[4].part];
    });
    expect(await idOf(root, short)).toBe('shortPin');
  });

  test('the name of a part that is gone is kept for it alone', async () => {
    const remove = ({ uses }) => uses.splice(4, 1);
    const replace = ({ uses, parts }) => {
      parts.newPin = { title: 'SOLID', size: [7, 3, 1] };
      uses[4] = { part: parts.newPin, at: [1, 1, 1] };
    };
    const replaced = await pins(remove, replace);
    expect([await idOf(replaced.root, replaced.short), await idOf(replaced.root, 'solid-3')]).toEqual([
      undefined,
      'newPin',
    ]);
    const returned = await pins(remove, () => {});
    expect(await idOf(returned.root, returned.short)).toBe('shortPin');
  });

  test('where the evidence is even, it says so and gives new names', async () => {
    const { root, short, long, diagnostics } = await pins(({ parts, uses }) => {
      [parts.shortPin.size, parts.longPin.size] = [
        [3, 5, 7],
        [7, 5, 3],
      ];
      [uses[4].at, uses[5].at] = [
        [1, 1, 1],
        [2, 2, 2],
      ];
    });
    expect([await idOf(root, short), await idOf(root, long)]).toEqual([undefined, undefined]);
    expect(diagnostics).toMatchObject([{ code: 'uncertain-identity' }, { code: 'uncertain-identity' }]);
  });

  test.each([
    [
      'a version in every name',
      (design) => {
        for (const each of [design, design.joint, ...Object.values(design.parts)]) each.title += ' v2';
      },
    ],
    [
      'other names throughout',
      (design) => {
        for (const [place, each] of [design, design.joint, ...Object.values(design.parts)].entries())
          each.title = `item ${'abcdefg'[place]}`;
      },
    ],
    [
      'a part that is renamed and reshaped, and keeps its id',
      ({ parts }) => Object.assign(parts.arm, { id: 'arm', title: 'lever', size: [9, 9, 9] }),
    ],
  ])('%s changes no anchor', async (_name, edit) => {
    const { again, root } = await start(labelled(machine()));
    const before = await namesIn(root);
    await again(labelled(edited(machine, edit)));
    expect(await namesIn(root)).toEqual(before);
    expect([await idOf(root, 'arm'), await idOf(root, 'bolt')]).toEqual(['arm', 'bolt']);
  });

  test.each([2, 3])('when occurrence %i goes, the other of that part keeps its name', async (place) => {
    const { again, root } = await start(stepExport(machine()));
    const idsIn = async () =>
      Promise.all([1, 2].map(async (count) => (await follow(root, `machine.bolt_${count}`))?.[0]));
    // The running ids of the two bolts are 5 and 6, and the one that stays gets 5.
    const stays = (await idsIn()).indexOf(place === 2 ? '6' : '5');
    await again(stepExport(edited(machine, ({ uses }) => uses.splice(place, 1))));
    expect((await idsIn()).map(Boolean)).toEqual([stays === 0, stays === 1]);
  });

  test('objects keep their anchors when every GlobalId is new', async () => {
    const { again, root } = await start(ifcExport(house()));
    const before = await namesIn(root);
    await again(
      ifcExport(
        edited(house, ({ walls }) => walls.hall.at.splice(0, 1, 900)),
        { seed: 4, renewIds: true },
      ),
    );
    expect(await namesIn(root)).toEqual(before);
    for (const name of ['north', 'south', 'hall', 'gable', 'upper'])
      expect(await follow(root, globalId(name))).toMatchObject({ 0: globalId(`4x${name}`), 2: name });
  });

  test('two objects with one GlobalId get a warning, and keep their names when one changes', async () => {
    const twice = (length) =>
      ifcExport(
        edited(house, ({ walls }) =>
          Object.assign(walls.south, {
            id: 'north',
            name: 'south',
            size: [length, 200, 2800],
            properties: {},
          }),
        ),
      );
    const { again, root } = await start(twice(6000));
    const titles = () =>
      Promise.all(['', '-2'].map(async (ending) => (await follow(root, globalId('north') + ending))[2]));
    const before = await titles();
    for (const length of [1000, 2000, 3000]) {
      expect((await again(twice(length))).diagnostics).toMatchObject([{ code: 'repeated-globalid' }]);
      expect(await titles()).toEqual(before);
    }
  });

  test('an object with a malformed GlobalId has an anchor', async () => {
    const { root } = await start(ifcExport(house()).replace(globalId('hall'), 'wall-17'));
    expect((await follow(root, 'wall-17'))[2]).toBe('hall');
  });
});

test('a renamed storey keeps its file', async () => {
  const { changesBy } = await splitOf(ifcExport(house()));
  expect(
    await changesBy(ifcExport(edited(house, ({ storeys }) => Object.assign(storeys[1], { name: 'attic' })))),
  ).toEqual(['upper.ifc']);
});

test('twins that swap colours are both changed', async () => {
  const twins = (first, second) =>
    stepExport({
      title: 'pair',
      uses: [first, second].map((colour, place) => ({
        part: { title: 'SOLID', size: [1, 1, 1], colour },
        at: [place * 5, 0, 0],
      })),
    });
  const [red, blue] = [
    [1, 0, 0],
    [0, 0, 1],
  ];
  expect(titlesIn(await differenceOf(twins(red, blue), twins(blue, red)))).toEqual({
    changed: ['SOLID', 'SOLID'],
  });
});
