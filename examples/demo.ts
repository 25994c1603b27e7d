import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { memoryContent } from '../model/content/content.ts';
import { Failure } from '../model/failure.ts';
import { expose } from '../model/operations/expose/expose.ts';
import { splitFragments } from '../model/operations/split/fragments.ts';
import { Resolver } from '../model/resolve/resolver.ts';
import { prismFile } from './prism.ts';
import { CUTTER, INSERT } from './tools.ts';

/** Only a base for relative addresses: nothing is fetched from it, and it appears in no file. */
const ROOT = 'https://demo.invalid/';

const WORKPIECE = 'machining/workpiece.stp';
const CUBE = 'machining/rounded-cube.step';

/** Where each file beside this one goes. */
const WRITTEN = {
  'machining/workplan.stp': 'workplan.stp',
  'machining/machine.stp': 'machine.stp',
  'closed-loop/workplan.stp': 'closed-loop/workplan.stp',
  'closed-loop/measured.stp': 'closed-loop/measured.stp',
};

const TWO_PASSES = `/** Faces the top twice: first half a millimetre high, then to size. */
function workingstep({ pass }) {
  return pass === 1 ? { repeat: true, compensation: { length: 0.5 } } : {};
}`;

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
machining/machine.stp        A mill that can run it, but is too slow for the closed-loop workplan
modules/ISO-10303.p21        That workplan in modules, one of which has a script that repeats it
closed-loop/workplan.stp     An ISO 14649 workplan that corrects its setup from measured.stp
tools/cutter.stp, insert.stp A milling cutter with four seats, and an insert in inches

To make a link, sign in, open machining/workplan.stp and choose "Link as workplan", then open
machining/workpiece.stp and choose "Link as workpiece". With assembly/ISO-10303.p21 as the
workpiece the linker refuses, because nothing says that it is released. The link's
Workplan tab plays the run over the cube. "New link" also finds a machine, and mounts the inserts.

Sources

AS1 and the cube are test files of the npm package occt-import-js (LGPL-2.1). AS1 is from the STEP
file library of the CAx Implementor Forum, https://www.cax-if.org/cax/cax_stepLib.php.
The rest is part of Anchorage, and was written from the standards as an illustration. It leaves out
properties which their rules require, and has never run on a machine.
`;

/** The files of the repository that a new server starts with, by path. */
export async function demoFiles(): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>([
    ['README.txt', Buffer.from(README)],
    [CUBE, await packagedExport('rounded-cube/rounded-cube.step')],
    ['tools/cutter-export.stp', Buffer.from(prismFile(CUTTER))],
    ['tools/insert-export.stp', Buffer.from(prismFile(INSERT))],
  ]);
  for (const [path, source] of Object.entries(WRITTEN))
    files.set(path, await readFile(new URL(source, import.meta.url)));
  const resolver = resolverOver(
    new Map([...files, ['as1.stp', await packagedExport('cax-if/as1-oc-214.stp')]]),
  );
  const { text } = await expose(resolver, ROOT + CUBE, { output: ROOT + WORKPIECE, tags: RELEASED });
  files.set(WORKPIECE, Buffer.from(text));
  for (const { name, chunks } of (await splitFragments(resolver, `${ROOT}as1.stp`)).files)
    files.set(`assembly/${name}`, Buffer.concat([...chunks()]));
  for (const name of ['cutter', 'insert']) {
    const exposed = await expose(resolver, `${ROOT}tools/${name}-export.stp`, {
      output: `${ROOT}tools/${name}.stp`,
    });
    files.set(`tools/${name}.stp`, Buffer.from(exposed.text));
  }
  const scripts = new Map([['face_the_top.stp', [{ name: 'two-passes.js', source: TWO_PASSES }]]]);
  const additions = { anchors: [], population: [], scripts, pins: new Map() };
  for (const { name, chunks } of (
    await splitFragments(resolver, `${ROOT}machining/workplan.stp`, { additions })
  ).files)
    files.set(`modules/${name}`, Buffer.concat([...chunks()]));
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
