/** The scene of a split model, read a fragment at a time, beside that of the same folder read whole. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultSource, split } from '../../../model/index.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { branchesAt, withPiece } from '../../../web/viewer/growing-scene.ts';
import { house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { AS1, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { byPath, wholeScene } from '../../support/meshed.ts';
import { shapes } from '../../support/shapes.ts';

const keep = async () => {};

async function splitOf(text, name = 'm.stp') {
  const { path, uri } = folderWith({ [name]: text });
  await split(resolver(), uri(name), { output: join(path, 'split') });
  return { uri: uri('split'), file: (own) => join(path, 'split', own) };
}

/** A scene, and the names of the fragments that were opened for it. */
async function watched(uri, options?) {
  const [files, source] = [new Set(), defaultSource({ offline: true })];
  const open = (url) => {
    if (/\.(stp|ifc)$/.test(url.href)) files.add(url.href.split('/').at(-1));
    return source.open(url);
  };
  return {
    scene: await buildScene(resolver({ source: { open } }), uri, keep, options),
    files: [...files].sort(),
  };
}

const boxesIn = ({ nodes }) =>
  Object.fromEntries(nodes.map(({ name, box }) => [name, box.map((value) => Math.round(value * 100) + 0)]));

const rack = (more = (_file, _parts) => {}) =>
  shapes((file) => {
    const top = file.product('rack');
    const shelves = [0, 1, 2].map((row) => {
      const shelf = file.product(`shelf${row}`);
      file.use(top, shelf, file.to([0, 0, 10 * row]));
      return [0, 1].map((x) => {
        const { solid } = file.box([x, row, 0]);
        return {
          solid,
          use: file.use(shelf, file.product(`box${row}${x}`, [solid]), file.to([10 * x, 0, 0])),
        };
      });
    });
    more(file, shelves.flat());
  });

test.each([
  ['AS1', AS1, 'm.stp'],
  ['a machine', stepExport(machine(), { unit: 1000 }), 'm.stp'],
  ['a house', ifcExport(house()), 'm.ifc'],
])('%s is the same either way', async (_, text, name) => {
  const { uri } = await splitOf(text, name);
  expect(byPath(await buildScene(resolver(), uri, keep))).toEqual(byPath(await wholeScene(uri)));
});

test('random assemblies are the same either way, however their components are held', async () => {
  const vector = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
  const use = fc.record({
    child: fc.nat(),
    at: vector,
    z: fc.constantFrom([0, 0, 1], [1, 0, 0], [0, 1, 1]),
    how: fc.constantFrom('origin', 'frame', 'swapped', 'items swapped', 'operator', 'coloured'),
  });
  const product = fc.record({
    frame: vector,
    isInCentimetres: fc.boolean(),
    uses: fc.array(use, { maxLength: 2 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(product, { minLength: 2, maxLength: 5 }), async (products) => {
      const text = shapes((file) => {
        const made = [];
        for (const [at, { frame: place, isInCentimetres, uses }] of products.entries()) {
          const [frame, { solid }] = [file.frame(place, [0, 1, 0]), file.box([at, 0, 0])];
          const targets = uses.map((each) => file.frame(each.at, each.z, [0, 1, 0]));
          const own = {
            frame,
            solid,
            ...file.product(
              `p${at}`,
              [solid, frame, ...targets],
              isInCentimetres ? file.context('.CENTI.') : undefined,
            ),
          };
          for (const [n, { child: pick, at: where, how }] of at === 0 ? [] : uses.entries()) {
            const child = made[pick % at];
            const items = [how === 'origin' ? file.origin : child.frame, targets[n]];
            const transformation =
              how === 'operator'
                ? file.operator(where)
                : file.add(
                    `ITEM_DEFINED_TRANSFORMATION('','',${how.includes('swapped') ? items.reverse() : items})`,
                  );
            const ends = how === 'swapped' ? [own, child] : [child, own];
            const relationship = file.relate(ends[0].representation, ends[1].representation, transformation);
            file.add(`CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relationship},${file.use(own, child).shape})`);
            if (how === 'coloured')
              file.add(
                `CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',${file.styles(file.look('green'))},${child.solid},$,(${relationship}))`,
              );
          }
          made.push(own);
        }
      });
      const { uri } = await splitOf(text);
      const scenes = [await buildScene(resolver(), uri, keep), await wholeScene(uri)];
      expect(byPath(scenes[0])).toEqual(byPath(scenes[1]));
      expect(boxesIn(scenes[0])).toEqual(boxesIn(scenes[1]));
    }),
    { seed: 7, numRuns: 40 },
  );
});

test('two levels read only the fragments of those levels, and say how much lies below', async () => {
  const { scene, files } = await watched((await splitOf(rack())).uri, { depth: 2 });
  expect(files).toEqual(['rack.stp', 'shelf0.stp', 'shelf1.stp', 'shelf2.stp']);
  expect(scene.nodes.map(({ name, more, boxIsPartial }) => [name, more, boxIsPartial])).toEqual([
    ['rack', undefined, true],
    ...[0, 1, 2].map((row) => [`shelf${row}`, 2, true]),
  ]);
  expect(scene.anchors).toMatchObject({
    shape: 'rack',
    shelf1_pds: 'shelf1',
    'rack.shelf2_1': 'rack.shelf2_1',
  });
});

test("an assembly's box spans its components' shapes", async () => {
  const { nodes } = await buildScene(resolver(), (await splitOf(rack())).uri, keep);
  const boxOf = (name) => nodes.find((node) => node.name === name).box;
  const [near, far] = [boxOf('box00'), boxOf('box21')];
  expect(boxOf('rack')).toEqual([...near.slice(0, 3), far[3] + 10, far[4], far[5] + 20]);
  expect(nodes.filter(({ boxIsPartial }) => boxIsPartial)).toEqual([]);
});

test('a wide level is listed in pages, which read only their own fragments', async () => {
  const { uri } = await splitOf(rack());
  const first = await watched(uri, { depth: 2, width: 2 });
  const rest = await watched(uri, { depth: 1, width: 2, branches: [{ path: ['rack'], skip: 2 }] });
  expect([first.files, rest.files]).toEqual([
    ['rack.stp', 'shelf0.stp', 'shelf1.stp'],
    ['rack.stp', 'shelf2.stp'],
  ]);
  expect([first.scene.nodes[0].more, rest.scene.more]).toEqual([1, [0]]);
});

test('a colour on an occurrence costs only the components of its own assembly', async () => {
  const text = rack((file, [{ solid, use }]) =>
    file.add(
      `CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',${file.styles(file.look('green'))},${solid},$,(${use.relationship}))`,
    ),
  );
  const { files } = await watched((await splitOf(text)).uri, { depth: 2 });
  expect(files).toEqual(['box00.stp', 'box01.stp', 'rack.stp', 'shelf0.stp', 'shelf1.stp', 'shelf2.stp']);
});

test('the top of a building reads the library and one storey', async () => {
  const { scene, files } = await watched((await splitOf(ifcExport(house()), 'm.ifc')).uri, { depth: 1 });
  expect([scene.nodes.map(({ type }) => type), files.length]).toEqual([['IFCPROJECT'], 2]);
});

test.each([
  [1, AS1, 'm.stp'],
  [5, AS1, 'm.stp'],
  [1, ifcExport(house()), 'm.ifc'],
])('pieces of %i fragments add up to the whole scene', async (fragments, text, name) => {
  const [{ uri }, budget] = [await splitOf(text, name), { fragments, nodes: 4 }];
  let scene = { nodes: [], anchors: {}, pmi: {}, diagnostics: [], unlisted: new Map([[-1, 1]]) };
  while (scene.unlisted.size > 0) {
    const tops = [...scene.unlisted.keys()];
    const piece = await buildScene(resolver(), uri, keep, { budget, branches: branchesAt(scene, tops) });
    expect(piece.nodes.length).toBeLessThanOrEqual(4);
    scene = withPiece(scene, tops, piece);
  }
  const withoutCounts = { ...scene, nodes: scene.nodes.map(({ more, boxIsPartial, ...node }) => node) };
  expect(byPath(withoutCounts)).toEqual(byPath(await wholeScene(uri)));
});

test('a missing or an edited fragment is reported as it is in the whole model', async () => {
  const { uri, file } = await splitOf(rack());
  const same = async () => {
    const scene = await buildScene(resolver(), uri, keep);
    expect(byPath(scene)).toEqual(byPath(await wholeScene(uri)));
    return scene.diagnostics.map(({ code }) => code);
  };
  writeFileSync(
    file('box00.stp'),
    readFileSync(file('box00.stp'), 'latin1').replace('<box00_wcs>', '<other>'),
  );
  expect(await same()).toContain('no-anchor');
  rmSync(file('box00.stp'));
  expect(await same()).toContain('no-file');
  const branches = [{ path: ['rack', 'rack.shelf0_1'], skip: 0 }];
  await expect(buildScene(resolver(), uri, keep, { branches })).rejects.toThrow('Ask for its whole scene');
});

test('fragments that have been made to contain each other are read whole, and the loop is named', async () => {
  const { uri, file } = await splitOf(rack());
  writeFileSync(
    file('shelf0.stp'),
    readFileSync(file('shelf0.stp'), 'latin1').replaceAll('box00.stp#box00', 'rack.stp#rack'),
  );
  expect((await buildScene(resolver(), uri, keep)).diagnostics).toMatchObject([{ code: 'assembly-loop' }]);
});
