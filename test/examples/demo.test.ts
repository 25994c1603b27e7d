import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { demoFiles } from '../../examples/demo.ts';
import { flatten } from '../../model/operations/flatten.ts';
import { inspect } from '../../model/operations/inspect.ts';
import { population } from '../../model/operations/population.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { folderSource } from '../../model/sources/folder-source.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { link } from '../../sandbox/linkers/link.ts';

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

test.each(['assembly/ISO-10303.p21', 'machining/workpiece.stp', 'machining/workplan.stp'])(
  '%s is faultless and complete wherever the files are put',
  async (path) => {
    expect((await inspect(resolver, at(path), { interfaceOnly: false })).diagnostics).toEqual([]);
    expect(await population(resolver, at(path))).toMatchObject({ complete: true, diagnostics: [] });
  },
);

test('the assembly is split, and whole', async () => {
  const { files } = await population(resolver, at('assembly'));
  expect(files).toHaveLength(10);
  expect((await flatten(resolver, at('assembly'))).instances).toBe(6425);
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
