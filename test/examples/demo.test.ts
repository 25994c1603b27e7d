import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { demoFiles } from '../../examples/demo.ts';
import { folderSource } from '../../model/link/folder-source.ts';
import { inspect } from '../../model/link/inspect.ts';
import { population } from '../../model/link/population.ts';
import { Resolver } from '../../model/link/resolver.ts';
import { link } from '../../sandbox/link.ts';
import { Sandbox } from '../../sandbox/pool.ts';

const resolver = new Resolver({ source: folderSource() });
const sandbox = new Sandbox({});
let folder: string;

const at = (path: string) => `${pathToFileURL(folder).href}/${path}`;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'anchorage-demo-'));
  for (const [path, bytes] of await demoFiles()) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), bytes);
  }
});

afterAll(async () => {
  await sandbox.close();
  await rm(folder, { recursive: true });
});

test.each(['assembly/as1.stp', 'machining/workpiece.stp', 'machining/workplan.stp'])(
  '%s is faultless and complete wherever the files are put',
  async (path) => {
    expect((await inspect(resolver, at(path), { interfaceOnly: false })).diagnostics).toEqual([]);
    expect(await population(resolver, at(path))).toMatchObject({ complete: true, diagnostics: [] });
  },
);

test('each anchor of the assembly is the shape of the product of that name', async () => {
  const { anchors } = (await resolver.open(at('assembly/as1.stp'))).interface;
  const data = await (await resolver.open(at('assembly/as1-oc-214.stp'))).data();
  expect(anchors).toHaveLength((await data.idsOfType('PRODUCT')).length);
  for (const { name } of anchors) {
    const shape = await resolver.resolve(at(`assembly/as1.stp#${name}`));
    expect(shape).toMatchObject({ type: 'PRODUCT_DEFINITION_SHAPE' });
    // A shape, its definition and that one's formation each name the next in their third parameter.
    let instance: object | undefined = shape;
    for (let step = 0; step < 3; step++) {
      const { parameters } = instance as { parameters: [unknown, unknown, { ref: string }] };
      instance = await data.instance(parameters[2].ref);
    }
    expect(instance).toHaveProperty('parameters.0', name === 'shape' ? 'as1' : name);
  }
});

test('the linker accepts the workpiece and refuses the assembly, as the README says', async () => {
  const linkTo = (workpiece: string) =>
    link(sandbox, resolver, {
      workplan: at('machining/workplan.stp'),
      workpiece: at(workpiece),
      role: 'to-be',
      output: at('job.stp'),
    });
  expect(await linkTo('machining/workpiece.stp')).toMatchObject({ linked: true });
  expect(await linkTo('assembly/as1.stp')).toMatchObject({ linked: false });
});
