import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../../model/graph/analysis.ts';
import { split } from '../../../model/operations/split/split.ts';
import { readAssembly } from '../../../model/product/assembly.ts';
import { occurrenceMatrix } from '../../../model/product/placement.ts';
import { nameProducts } from '../../../model/product/products.ts';
import { assemble } from '../../../model/resolve/assemble.ts';
import { revisionOf } from '../../../model/resolve/revision.ts';
import { assembleFragment } from '../../../model/summary/lone-fragment.ts';
import { forwardOf, masterAt, masterSummary } from '../../../model/summary/master.ts';
import { Summaries } from '../../../model/summary/store.ts';
import { summarise } from '../../../model/summary/summarise.ts';
import { topFragments } from '../../../model/summary/tops.ts';
import { machine, stepExport } from '../../support/designs.ts';
import { AS1, flattened, resolver } from '../../support/exports.ts';
import { folderWith, model, PART, using } from '../../support/folder.ts';
import { countingResolver, generated } from '../../support/generated.ts';
import { splitOf } from '../../support/revisions.ts';

describe('a summary', () => {
  function setting() {
    const [folder, store] = [folderWith({ 'a.stp': using('b.stp'), 'b.stp': PART }), folderWith()];
    const kind = {
      name: 'size',
      version: 1,
      made: 0,
      async make(own, uri) {
        kind.made++;
        return (await assemble(own, uri, { partial: true })).graph.nodesOf(/./).length;
      },
    };
    const summaries = () => new Summaries(2 ** 20, (_, key) => join(store.path, key));
    const ask = (name = 'a.stp') =>
      summarise(countingResolver({ summaries: summaries() }).resolver, kind, folder.uri(name));
    return { ...folder, store, kind, ask };
  }

  test('is made once for each content of all the files that it read', async () => {
    const { write, kind, ask } = setting();
    write({ 'copy/a.stp': using('b.stp'), 'copy/b.stp': PART });
    expect([await ask(), await ask(), await ask('copy/a.stp'), kind.made]).toEqual([2, 2, 2, 1]);
    write({ 'b.stp': model({ anchors: '<part>=#1;', data: '#1=PART();#2=MORE();' }) });
    expect([await ask(), await ask('copy/a.stp'), await ask(), kind.made]).toEqual([3, 2, 3, 2]);
    kind.version++;
    expect([await ask(), kind.made]).toEqual([3, 3]);
  });

  test('is not kept while a file is missing, and is not given to a caller who lacks one', async () => {
    const { write, kind, ask } = setting();
    write({ 'copy/a.stp': using('b.stp') });
    expect([await ask('copy/a.stp'), await ask(), await ask('copy/a.stp'), kind.made]).toEqual([1, 2, 1, 3]);
  });

  test('is made again if its file is damaged', async () => {
    const { store, kind, ask } = setting();
    await ask('b.stp');
    const path = join(store.path, readdirSync(store.path)[0]);
    writeFileSync(path, readFileSync(path, 'latin1').replace('I\x02', 'I\x04'), 'latin1');
    expect([await ask('b.stp'), kind.made]).toEqual([1, 2]);
  });
});

test.each([
  { parts: 7, fanOut: 3, occurrences: 10 },
  { parts: 5, fanOut: 5, sides: 3 },
  { storeys: 4, walls: 2 },
])('a generated model is what split leaves as it is: %j', async (plan) => {
  const { path, uri, write } = await generated(plan);
  write({ 'whole.stp': await flattened(uri('m')) });
  expect(await split(resolver(), uri('whole.stp'), { output: join(path, 'm') })).toMatchObject({
    written: [],
    removed: [],
    diagnostics: [],
  });
});

describe('a master', () => {
  test('leads to its tops and to each fragment, with no other file opened', async () => {
    const { uri } = await generated({ parts: 7, fanOut: 3 });
    const { resolver: own, opened } = countingResolver();
    const master = await masterAt(own, uri('m'));
    expect(await topFragments(own, master)).toEqual([uri('m/top.stp')]);
    expect(await forwardOf(own, master, 'part-000004_shape')).toBe(
      uri('m/part-000004.stp#part-000004_shape'),
    );
    expect(await forwardOf(own, master, 'shape')).toBe(uri('m/top.stp#top_pds'));
    expect(await forwardOf(own, master, 'part-000004_')).toBeUndefined();
    expect([...opened]).toEqual(['ISO-10303.p21']);
    expect(await masterAt(own, uri('m/top.stp'))).toBeUndefined();
  });

  test('tells a top from a component whose name starts with its name', async () => {
    const { uri } = await splitOf(
      stepExport({ title: 'a', uses: [{ part: { title: 'a b', size: [1, 2, 3] } }] }),
    );
    const own = resolver();
    expect(await topFragments(own, await masterAt(own, uri('out')))).toEqual([uri('out/a.stp')]);
  });

  test.each([
    ['in a comment', (text) => text.replace(/<arm>=.*\n/, '/*\n$&*/\n')],
    ['in a comment that follows an anchor', (text) => text.replace(/<arm>=.*\n/, '<x>=1;/*\n$&<y>=2;*/\n')],
    ['in a string', (text) => text.replace(/<arm>=.*\n/, "<note>='\n$&';\n")],
    ['defined twice', (text) => text.replace(/<arm>=.*\n/, '$&<arm>=<bolt.stp#bolt>;\n')],
    ['defined again as a value', (text) => text.replace(/<arm>=.*\n/, '$&<arm>=1;\n')],
  ])('has no anchor that is %s', async (_, edit) => {
    const { uri, write, output } = await splitOf(stepExport(machine()));
    write({ 'out/ISO-10303.p21': edit(readFileSync(join(output, 'ISO-10303.p21'), 'latin1')) });
    const own = resolver();
    const master = await masterAt(own, uri('out'));
    expect(await forwardOf(own, master, 'arm')).toBeUndefined();
    expect(await forwardOf(own, master, 'bolt')).toBe(uri('out/bolt.stp#bolt'));
    expect((await masterSummary(own, master)).files).toHaveLength(7);
  });
});

describe('one fragment alone', () => {
  const placesIn = (graph, products, name) =>
    products
      .find((product) => product.name === name)
      .occurrences.map((each) => `${each.name} ${each.product.name} ${occurrenceMatrix(graph, each.usage)}`)
      .sort();

  test.each([false, true])(
    'has the occurrences that the whole model has, with components %s',
    async (components) => {
      const { uri } = await splitOf(AS1);
      const whole = await revisionOf(await assemble(resolver(), uri('out')));
      const { resolver: own, opened } = countingResolver();
      const { graph, names, stubs } = await assembleFragment(own, uri('out/as1.stp'), { components });
      const products = nameProducts(graph, analyse(graph).hashes, readAssembly(graph), names);
      expect(placesIn(graph, products, 'as1')).toEqual(placesIn(whole.model.graph, whole.products, 'as1'));
      expect(opened.size).toBe(components ? 4 : 1);
      expect([...stubs.values()]).toContain(components ? 'rod.stp#rod' : 'plate.stp#plate');
    },
  );

  test('comes with the library if it is a storey', async () => {
    const { uri } = await generated({ storeys: 4, walls: 2 });
    const { resolver: own, opened } = countingResolver();
    const { graph, names, stubs } = await assembleFragment(own, uri('m/storey-2.ifc'));
    expect([[...opened], stubs.size]).toEqual([['storey-2.ifc', 'library.ifc'], 0]);
    expect([...names.given.keys()].map((node) => graph.typeOf(node)).sort()).toEqual([
      'IFCBUILDING',
      'IFCBUILDINGSTOREY',
      'IFCPROJECT',
      'IFCWALL',
      'IFCWALL',
      'IFCWALLTYPE',
    ]);
  });
});
