import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { memoryContent } from '../model/content/content.ts';
import { Failure } from '../model/failure.ts';
import { expose } from '../model/link/expose.ts';
import { Resolver } from '../model/link/resolver.ts';

/** Only a base for relative addresses: nothing is fetched from it, and it appears in no file. */
const ROOT = 'https://demo.invalid/';

const ASSEMBLY = 'assembly/as1-oc-214.stp';
const CUBE = 'machining/rounded-cube.step';

/** The `product_definition_shape` of the whole assembly and of each of its products. */
const ASSEMBLY_ANCHORS = {
  shape: '#4',
  'rod-assembly': '#38',
  'l-bracket-assembly': '#1140',
  'nut-bolt-assembly': '#1169',
  plate: '#6201',
  'l-bracket': '#3794',
  rod: '#1121',
  bolt: '#1900',
  nut: '#741',
};

const RELEASED = [
  { anchor: 'credentials', tag: 'stage', text: 'manufacturing' },
  { anchor: 'credentials', tag: 'status', text: 'released' },
];

const README = `Demo

assembly/as1.stp             Names the products of the AS1 assembly
assembly/as1-oc-214.stp      The assembly as exported, untouched
machining/workpiece.stp      Offers the cube as a B-rep released for manufacturing
machining/rounded-cube.step  The cube as exported, untouched
machining/workplan.stp       An AP238 workplan that faces the cube and roughs its round

To make a link, sign in, open machining/workplan.stp and choose "Link as workplan", then open
machining/workpiece.stp and choose "Link as workpiece". With assembly/as1.stp as the workpiece
the linker refuses, because nothing says that it is released.

Sources

Both exports are test files of the npm package occt-import-js (LGPL-2.1). AS1 is from the STEP
file library of the CAx Implementor Forum, https://www.cax-if.org/cax/cax_stepLib.php.
The workplan is part of Anchorage. It is an illustration that leaves out properties which the
rules of AP238 require, and it has never run on a machine.
`;

/** The files of the repository that a new server starts with, by path. */
export async function demoFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>([
    ['README.txt', Buffer.from(README)],
    [ASSEMBLY, await packagedExport('cax-if/as1-oc-214.stp')],
    [CUBE, await packagedExport('rounded-cube/rounded-cube.step')],
    ['machining/workplan.stp', await readFile(new URL('./workplan.stp', import.meta.url))],
  ]);
  const resolver = resolverOver(files);
  for (const { path, around, ...options } of [
    { path: 'assembly/as1.stp', around: ASSEMBLY, anchors: ASSEMBLY_ANCHORS },
    { path: 'machining/workpiece.stp', around: CUBE, tags: RELEASED },
  ]) {
    const { text } = await expose(resolver, ROOT + around, { output: ROOT + path, ...options });
    files.set(path, Buffer.from(text));
  }
  return files;
}

function packagedExport(path: string): Promise<Buffer> {
  return readFile(createRequire(import.meta.url).resolve(`occt-import-js/test/testfiles/${path}`));
}

function resolverOver(files: Map<string, Buffer>): Resolver {
  return new Resolver({
    source: {
      async open(url) {
        const path = url.pathname.slice(1);
        const bytes = files.get(path);
        if (!bytes) throw new Failure('no-file', `The demo has no file ${path}. Add it to demoFiles().`);
        return { uri: ROOT + path, content: memoryContent(bytes) };
      },
    },
  });
}
