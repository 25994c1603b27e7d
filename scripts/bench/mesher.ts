/** `mesher NAME` meshes the corpus's single-file STEP models, and prints a `MeshingRun`. Loading the library counts. */
import { globSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { DEFLECTION } from '../../model/scene/part/exact-shape.ts';
import { CORPUS } from './grow.ts';

export interface MeshingRun {
  files: number;
  triangles: number;
  milliseconds: number;
}

interface Peer {
  ReadStepFile(file: Buffer, settings: object): { meshes: { index: { array: number[] } }[] };
}

/** Each gives a function that meshes a file, and returns the triangles of all its occurrences. */
const MESHERS: Record<string, () => Promise<(path: string) => Promise<number>>> = {
  async anchorage() {
    const { defaultSource, mesh, Resolver } = await import('../../model/index.ts');
    return async (path) =>
      (await mesh(new Resolver({ source: defaultSource({ offline: true }) }), path)).triangles;
  },
  async 'occt-import-js'() {
    const quiet = (): void => {};
    const peer: Peer = await createRequire(import.meta.url)('occt-import-js')({
      print: quiet,
      printErr: quiet,
    });
    const settings = { linearDeflection: DEFLECTION.linear, angularDeflection: DEFLECTION.angular };
    return async (path) =>
      peer
        .ReadStepFile(readFileSync(path), settings)
        .meshes.reduce((sum, { index }) => sum + index.array.length / 3, 0);
  },
};

const paths = globSync('step/{as1,cax-if,nist,exporters,encodings,large}/*.{stp,step}', {
  cwd: CORPUS,
}).sort();
const started = performance.now();
const meshFile = await MESHERS[process.argv[2] ?? '']?.();
if (!meshFile || paths.length === 0)
  throw new Error(`Usage: mesher ${Object.keys(MESHERS).join('|')}, with ANCHORAGE_CORPUS set to the corpus`);
let triangles = 0;
for (const path of paths) triangles += await meshFile(resolve(CORPUS, path));
const run: MeshingRun = {
  files: paths.length,
  triangles,
  milliseconds: performance.now() - started,
};
console.log(JSON.stringify(run));
