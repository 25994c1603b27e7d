import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { memoryContent } from '../model/content/content.ts';
import { Failure } from '../model/failure.ts';
import { expose } from '../model/operations/expose/expose.ts';
import { place } from '../model/operations/place/place.ts';
import { type FragmentOptions, splitFragments } from '../model/operations/split/fragments.ts';
import { Resolver } from '../model/resolve/resolver.ts';
import { HOUSE } from './house.ts';
import { buildingFile } from './ifc-writer.ts';
import { prismFile } from './prism.ts';
import { LIBRARY, STAND } from './stand.ts';
import { CUTTER, INSERT } from './tools.ts';

/** Only a base for relative addresses: nothing is fetched from it, and it appears in no file. */
const ROOT = 'https://demo.invalid/';

const STAND_FILE = 'stand.stp';
const JOB = 'machining/job.stp';
const WORKPLAN = 'machining/workplan.stp';
const WORKPIECE = 'machining/workpiece.stp';
const CUBE = 'machining/rounded-cube.step';

/** Where each file beside this one goes. */
const WRITTEN = {
  'README.md': 'demo-readme.md',
  [WORKPLAN]: 'workplan.stp',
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

/** A change to the text of one of the assembly's files. */
interface Edit {
  path: string;
  from: string;
  to: string;
}

/** How the assembly came to be as it is, the oldest change first. Each is undone to make the revision before it. */
const ASSEMBLY_CHANGES: Record<string, Edit[]> = {
  'Tighten the nuts on the rod': [
    { path: 'assembly/rod-assembly.stp', from: '(-10.,-7.5,194.)', to: '(-10.,-7.5,185.)' },
    { path: 'assembly/rod-assembly.stp', from: '(-10.,-7.5,3.)', to: '(-10.,-7.5,12.)' },
  ],
  'Paint the plate': [{ path: 'assembly/plate.stp', from: "RGB('',0.7,0.7,0.7)", to: "RGB('',0.8,1.,0.)" }],
};

const PROPOSAL = {
  message: 'Slide the rod out by 8 mm, and zinc-plate the bolts',
  edits: [
    {
      path: 'assembly/rod-assembly.stp',
      from: "#21=CARTESIAN_POINT('',(0.,0.,0.))",
      to: "#21=CARTESIAN_POINT('',(0.,0.,8.))",
    },
    {
      path: 'assembly/bolt.stp',
      from: "DRAUGHTING_PRE_DEFINED_COLOUR('blue')",
      to: "COLOUR_RGB('',0.75,0.78,0.8)",
    },
  ],
};

/** How the paths begin that each commit adds, after those of the assembly. The last commit adds all that is left. */
const ADDITIONS = {
  'Build a stand from library parts': ['library/', STAND_FILE],
  'Add the house': ['building/'],
  'Add a machining job, and the tour': [''],
};

type Files = Map<string, Buffer>;

export interface DemoCommit {
  message: string;
  /** The files that it adds or changes, by path. */
  files: Files;
}

/** Runs the stock linker, which needs a sandbox, and gives the link's file. The strings are addresses. */
export type LinkJob = (
  resolver: Resolver,
  job: Record<'workplan' | 'workpiece' | 'output', string>,
) => Promise<Buffer | undefined>;

/** The files of the repository that a new server starts with, by path. Without `linkJob`, they lack the linked job. */
export async function demoFiles(linkJob?: LinkJob): Promise<Files> {
  const files: Files = new Map([
    [CUBE, await packagedExport('rounded-cube/rounded-cube.step')],
    ['tools/cutter-export.stp', Buffer.from(prismFile(CUTTER))],
    ['tools/insert-export.stp', Buffer.from(prismFile(INSERT))],
  ]);
  for (const [path, source] of Object.entries(WRITTEN))
    files.set(path, await readFile(new URL(source, import.meta.url)));
  await addSplit(files, 'assembly', await packagedExport('cax-if/as1-oc-214.stp'));
  await addSplit(files, 'building', Buffer.from(buildingFile(HOUSE)));
  await addStand(files);
  await addInterface(files, CUBE, WORKPIECE, RELEASED);
  for (const name of ['cutter', 'insert'])
    await addInterface(files, `tools/${name}-export.stp`, `tools/${name}.stp`);
  const scripts = new Map([['face_the_top.stp', [{ name: 'two-passes.js', source: TWO_PASSES }]]]);
  const additions = { anchors: [], population: [], scripts, pins: new Map() };
  await addSplit(files, 'modules', files.get(WORKPLAN) as Buffer, { additions });
  const job = await linkJob?.(resolverOver(files), {
    workplan: ROOT + WORKPLAN,
    workpiece: ROOT + WORKPIECE,
    output: ROOT + JOB,
  });
  return job ? files.set(JOB, job) : files;
}

/** The commits that lead to these files, the oldest first, and the commit that is proposed after them. */
export function demoHistory(files: Files): { commits: DemoCommit[]; proposal: DemoCommit } {
  const [left, commits] = [new Map(files), [] as DemoCommit[]];
  for (const [message, edits] of Object.entries(ASSEMBLY_CHANGES).reverse()) {
    commits.unshift({ message, files: new Map(edits.map(({ path }) => [path, left.get(path) as Buffer])) });
    const undoing = edits.map(({ path, from, to }) => ({ path, from: to, to: from }));
    for (const [path, bytes] of edited(left, undoing)) left.set(path, bytes);
  }
  const take = (starts: string[]): Files => {
    const taken = new Map([...left].filter(([path]) => starts.some((start) => path.startsWith(start))));
    for (const path of taken.keys()) left.delete(path);
    return taken;
  };
  commits.unshift({ message: 'Add the assembly, split into its parts', files: take(['assembly/']) });
  for (const [message, starts] of Object.entries(ADDITIONS)) commits.push({ message, files: take(starts) });
  return { commits, proposal: { message: PROPOSAL.message, files: edited(files, PROPOSAL.edits) } };
}

/** Gives the files that the edits change. */
function edited(files: Files, edits: Edit[]): Files {
  const changed: Files = new Map();
  for (const { path, from, to } of edits) {
    const text = String(changed.get(path) ?? files.get(path));
    if (!text.includes(from)) throw new Error(`The demo's ${path} has no ${from} to change.`);
    changed.set(path, Buffer.from(text.replace(from, to)));
  }
  return changed;
}

async function addSplit(
  files: Files,
  folder: string,
  exported: Buffer,
  options?: FragmentOptions,
): Promise<void> {
  const resolver = resolverOver(new Map([['export.stp', exported]]));
  for (const { name, chunks } of (await splitFragments(resolver, `${ROOT}export.stp`, options)).files)
    files.set(`${folder}/${name}`, Buffer.concat([...chunks()]));
}

async function addInterface(
  files: Files,
  exported: string,
  path: string,
  tags: typeof RELEASED = [],
): Promise<void> {
  const { text } = await expose(resolverOver(files), ROOT + exported, { output: ROOT + path, tags });
  files.set(path, Buffer.from(text));
}

async function addStand(files: Files): Promise<void> {
  for (const part of LIBRARY) files.set(`library/${part.name}.stp`, Buffer.from(prismFile(part)));
  for (const { name, part, at } of STAND) {
    const { text } = await place(resolverOver(files), ROOT + STAND_FILE, `${ROOT}library/${part}.stp`, {
      name,
      at,
    });
    files.set(STAND_FILE, Buffer.from(text as string));
  }
}

function packagedExport(path: string): Promise<Buffer> {
  return readFile(createRequire(import.meta.url).resolve(`occt-import-js/test/testfiles/${path}`));
}

function resolverOver(files: Files): Resolver {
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
