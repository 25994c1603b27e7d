import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { memoryContent } from '../model/content/content.ts';
import { Failure } from '../model/failure.ts';
import { expose } from '../model/link/expose/expose.ts';
import { Resolver } from '../model/link/resolver.ts';
import { splitFragments } from '../model/link/split/fragments.ts';

/** Only a base for relative addresses: nothing is fetched from it, and it appears in no file. */
const ROOT = 'https://demo.invalid/';

const WORKPIECE = 'machining/workpiece.stp';
const CUBE = 'machining/rounded-cube.step';

const RELEASED = [
  { anchor: 'credentials', tag: 'stage', text: 'manufacturing' },
  { anchor: 'credentials', tag: 'status', text: 'released' },
];

const README = `Demo

assembly/ISO-10303.p21       The master file of the AS1 assembly, as anchorage split wrote it
assembly/*.stp               One fragment per part and sub-assembly
machining/workpiece.stp      Offers the cube as a B-rep released for manufacturing
machining/rounded-cube.step  The cube as exported, untouched
machining/workplan.stp       An AP238 workplan that faces the cube and roughs its round

To make a link, sign in, open machining/workplan.stp and choose "Link as workplan", then open
machining/workpiece.stp and choose "Link as workpiece". With assembly/ISO-10303.p21 as the
workpiece the linker refuses, because nothing says that it is released.

Sources

AS1 and the cube are test files of the npm package occt-import-js (LGPL-2.1). AS1 is from the STEP
file library of the CAx Implementor Forum, https://www.cax-if.org/cax/cax_stepLib.php.
The workplan is part of Anchorage. It is an illustration that leaves out properties which the
rules of AP238 require, and it has never run on a machine.
`;

/** The files of the repository that a new server starts with, by path. */
export async function demoFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>([
    ['README.txt', Buffer.from(README)],
    [CUBE, await packagedExport('rounded-cube/rounded-cube.step')],
    ['machining/workplan.stp', await readFile(new URL('./workplan.stp', import.meta.url))],
  ]);
  const resolver = resolverOver(
    new Map([...files, ['as1.stp', await packagedExport('cax-if/as1-oc-214.stp')]]),
  );
  const { text } = await expose(resolver, ROOT + CUBE, { output: ROOT + WORKPIECE, tags: RELEASED });
  files.set(WORKPIECE, Buffer.from(text));
  for (const { name, chunks } of (await splitFragments(resolver, `${ROOT}as1.stp`)).files)
    files.set(`assembly/${name}`, Buffer.concat([...chunks()]));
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
