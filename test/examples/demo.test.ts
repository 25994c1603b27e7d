import { hash } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { demoFiles, demoHistory } from '../../examples/demo.ts';
import { diff } from '../../model/operations/diff/diff.ts';
import { flatten } from '../../model/operations/flatten.ts';
import { inspect } from '../../model/operations/inspect.ts';
import { population } from '../../model/operations/population.ts';
import { bom } from '../../model/operations/properties/bom.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { folderSource } from '../../model/sources/folder-source.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { link } from '../../sandbox/linkers/link.ts';
import { folderWith } from '../support/folder.ts';

const resolver = new Resolver({ source: folderSource() });
const sandbox = new Sandbox({});
afterAll(() => sandbox.close());

const files = await demoFiles(async (own, { workplan, workpiece, output }) => {
  const args = [{ model: workplan }, { model: workpiece }, 'to-be'];
  return (await link(sandbox, own, { args, output })).bytes;
});
const at = folderWith(Object.fromEntries(files)).uri;

test.each([
  'assembly/ISO-10303.p21',
  'machining/workpiece.stp',
  'machining/workplan.stp',
  'machining/job.stp',
  'building/ISO-10303.p21',
  'stand.stp',
])('%s is faultless and complete wherever the files are put', async (path) => {
  expect((await inspect(resolver, at(path), { interfaceOnly: false })).diagnostics).toEqual([]);
  expect(await population(resolver, at(path))).toMatchObject({ complete: true, diagnostics: [] });
});

test('the assembly is split, and whole', async () => {
  expect((await population(resolver, at('assembly'))).files).toHaveLength(10);
  expect((await flatten(resolver, at('assembly'))).instances).toBe(6425);
});

test("the stand's parts have numbers, revisions and materials", async () => {
  expect((await bom(resolver, at('stand.stp'))).parts).toMatchObject([
    { title: 'cap', count: 4, number: 'ST-220', revision: 'C', material: 'Stainless steel 1.4301' },
    { title: 'deck', count: 2, number: 'ST-100', revision: 'B', material: 'Aluminium 6082' },
    { title: 'post', count: 4, number: 'ST-210', revision: 'A', material: 'Brass CW614N' },
  ]);
});

test('the linker accepts the workpiece and refuses the assembly, as the README says', async () => {
  const linkTo = (workpiece: string) =>
    link(sandbox, resolver, {
      args: [{ model: at('machining/workplan.stp') }, { model: at(workpiece) }, 'to-be'],
      output: at('job.stp'),
    });
  expect(await linkTo('machining/workpiece.stp')).toMatchObject({ linked: true });
  expect(await linkTo('assembly/ISO-10303.p21')).toMatchObject({ linked: false });
});

test('the history ends at these files, and each change does what its message says', async () => {
  const { commits, proposal } = demoHistory(files);
  const after = (some) => Object.fromEntries(some.flatMap((commit) => [...commit.files]));
  const digests = (entries) => entries.map(([path, bytes]) => `${path} ${hash('sha1', bytes)}`).sort();
  expect(digests(Object.entries(after(commits)))).toEqual(digests([...files]));
  const revisions = [commits.slice(0, 1), commits.slice(0, 2), commits, [...commits, proposal]].map((some) =>
    folderWith(after(some)).uri('assembly'),
  );
  const changes = [];
  for (const step of [1, 2, 3]) {
    const { moved, changed } = (await diff(resolver, revisions[step - 1], revisions[step])).products;
    changes.push([moved.map(({ distance }) => distance), changed.map(({ title }) => title)]);
  }
  expect(changes).toEqual([
    [[9, 9], []],
    [[], ['plate']],
    [[8], ['bolt']],
  ]);
});

test('each link of the tour to a file or a folder leads to one', () => {
  const targets = String(files.get('README.md')).match(/(?<=\]\()(?!https:|\.\.\/|\/)[^)?]+/g);
  const exists = (path) =>
    files.has(path) || (path.endsWith('/') && files.keys().some((each) => each.startsWith(path)));
  expect([targets.length, targets.filter((path) => !exists(path))]).toEqual([14, []]);
});
