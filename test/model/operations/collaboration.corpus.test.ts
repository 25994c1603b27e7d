/** Merging, and checking out and in, on real models and with real tools. */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { IfcAPI } from 'web-ifc';
import { checkConformance, checkin, checkout, diff, inspect, merge } from '../../../model/index.ts';
import { CORPUS, REVISIONS } from '../../support/corpus.ts';
import { flattened, reexported, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';
import { withSchemas } from '../../support/schemas.ts';
import { splitOf } from '../../support/splitting.ts';

const BRANCHES = ['window', 'wall', 'extension', 'table'];
const branch = (name) => `${REVISIONS}branches/${name}.ifc`;
const changesBetween = async (before, after) =>
  Object.entries((await diff(resolver(), before, after)).products).flatMap(([how, list]) =>
    list.flatMap(({ name, details = [{}] }) => details.map((detail) => JSON.stringify([how, name, detail]))),
  );
const faultsOf = async (path) =>
  (await checkConformance(withSchemas(`${CORPUS}schemas`), [path])).diagnostics.map(
    ({ code, message }) => `${code} ${message.replace(/#\d+/g, '#')}`,
  );
const checkedOut = async (address) => Buffer.concat([...(await checkout(resolver(), address)).chunks()]);

test.each(BRANCHES.flatMap((ours, at) => BRANCHES.slice(at + 1).map((theirs) => [ours, theirs])))(
  'the branches %s and %s merge to the changes of both, with one side renumbered too',
  async (ours, theirs) => {
    const { path } = folderWith({
      'renumbered.ifc': Buffer.from(reexported(readFileSync(branch(theirs), 'latin1')), 'latin1'),
    });
    const output = join(path, 'merged.ifc');
    const expected = [
      ...(await changesBetween(branch('base'), branch(ours))),
      ...(await changesBetween(branch('base'), branch(theirs))),
    ];
    for (const other of [branch(theirs), join(path, 'renumbered.ifc')]) {
      expect(await merge(resolver(), branch('base'), branch(ours), other, { output })).toMatchObject({
        conflicts: [],
      });
      expect((await changesBetween(branch('base'), output)).sort()).toEqual(expected.sort());
    }
  },
);

test('all four branches give the same model in any order, with no new fault', async () => {
  const { path } = folderWith();
  const orders = (names) =>
    names.length === 0
      ? [[]]
      : names.flatMap((name, at) => orders(names.toSpliced(at, 1)).map((rest) => [name, ...rest]));
  const first = join(path, '0.ifc');
  for (const [at, [start, ...rest]] of orders(BRANCHES).entries()) {
    const output = join(path, `${at}.ifc`);
    for (const [step, name] of rest.entries())
      expect(
        (
          await merge(resolver(), branch('base'), step === 0 ? branch(start) : output, branch(name), {
            output,
          })
        ).conflicts,
      ).toEqual([]);
    expect(await diff(resolver(), first, output)).toMatchObject({ same: true });
  }
  const known = new Set();
  for (const name of BRANCHES) for (const fault of await faultsOf(branch(name))) known.add(fault);
  expect((await faultsOf(first)).filter((fault) => !known.has(fault))).toEqual([]);
});

test.each([
  'fusion-arm',
  'fusion-probe',
  'kicad-added',
  'kicad-removed',
  'onshape-recoloured',
  'freecad-renamed',
])(
  'in %s, a side that equals the base gives the other, and the same change on both sides is made once',
  async (name) => {
    const [before, after] = ['before', 'after'].map((side) => `${REVISIONS}${name}/${side}.stp`);
    const output = join(folderWith().path, 'merged.stp');
    for (const ours of [before, after]) {
      expect((await merge(resolver(), before, ours, after, { output })).conflicts).toEqual([]);
      expect(await diff(resolver(), output, after)).toMatchObject({ same: true });
    }
  },
);

test.each([
  'step/as1/as1-oc-214.stp',
  'step/cax-if/dm1-id-214.stp',
  '../revisions/kicad-added/after.stp',
  '../revisions/onshape-recoloured/after.stp',
  'ifc/AC20-FZK-Haus.ifc',
])('each piece of %s goes out and in without changing a file', async (file) => {
  const { root, write, uri } = await splitOf(CORPUS + file);
  const names = [];
  for (const { name } of (await inspect(resolver(), root)).anchors)
    if (/^(PRODUCT_DEFINITION|IFCBUILDINGSTOREY)$/.test((await resolver().resolve(`${root}#${name}`)).type))
      names.push(name);
  expect(names.length).toBeGreaterThan(1);
  for (const name of names) {
    write({ 'piece.stp': reexported(String(await checkedOut(`${root}#${name}`))) });
    expect([name, await checkin(resolver(), uri('piece.stp'), `${root}#${name}`)]).toMatchObject([
      name,
      { written: [], removed: [], diagnostics: [] },
    ]);
  }
});

test.each([
  ['millimetres', ''],
  ['inches and AP203', 'param write.step.unit INCH; param write.step.schema AP203;'],
])('a bolt of AS1 comes back larger from OpenCASCADE, in %s', async (_, settings) => {
  const { root, write, path, uri } = await splitOf(`${CORPUS}step/as1/as1-oc-214.stp`);
  write({ 'bolt.stp': await checkedOut(`${root}#bolt`) });
  // One process would write the model that it has read as well.
  for (const script of [
    'ReadStep D bolt.stp; XGetOneShape s D; tscale s 0 0 0 1.1; save s larger.brep',
    `restore larger.brep s; ${settings} stepwrite a s larger.stp`,
  ])
    await promisify(execFile)('occt-draw', ['-b', '-c', `pload MODELING XDE OCAF; ${script}`], { cwd: path });
  const { written } = await checkin(resolver(), uri('larger.stp'), `${root}#bolt`);
  expect(written).toContain(join(path, 'split/bolt.stp'));
  const { products } = await diff(resolver(), `${CORPUS}step/as1/as1-oc-214.stp`, root);
  expect(products).toMatchObject({
    added: [],
    removed: [],
    renamed: [],
    moved: [],
    changed: [{ name: 'bolt' }],
  });

  write({ 'flat.stp': await flattened(root) });
  const [bolt, before, after] = await Promise.all(
    [join(path, 'bolt.stp'), `${CORPUS}step/as1/as1-oc-214.stp`, join(path, 'flat.stp')].map(measure),
  );
  expect(after.solids).toBe(18);
  expect(after.volume / (before.volume + 6 * (1.1 ** 3 - 1) * bolt.volume)).toBeCloseTo(1, 4);
});

test("a storey goes through web-ifc's save, and comes back with its one edit", async () => {
  const original = `${CORPUS}ifc/AC20-FZK-Haus.ifc`;
  const { root, write, uri, output } = await splitOf(original);
  const [storey, wall] = ['2eyxpyOx95m90jmsXLOuR0', '2XPyKWY018sA1ygZKgQPtU'];
  const api = new IfcAPI();
  await api.Init();
  const model = api.OpenModel(await checkedOut(`${root}#${storey}`));
  const line = api.GetLine(model, api.GetExpressIdFromGuid(model, wall));
  line.Name.value = 'Renamed wall';
  api.WriteLine(model, line);
  write({ 'saved.ifc': api.SaveModel(model) });
  expect(await checkin(resolver(), uri('saved.ifc'), `${root}#${storey}`)).toMatchObject({
    written: [join(output, 'erdgeschoss.ifc')],
    diagnostics: [],
  });
  expect(await diff(resolver(), original, root)).toMatchObject({
    products: {
      added: [],
      removed: [],
      moved: [],
      changed: [],
      renamed: [{ name: wall, title: 'Renamed wall' }],
    },
    others: [],
  });
});
