import { execFileSync } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printHeading, printRow } from './measure.ts';
import type { MeshingRun } from './mesher.ts';

const RUNS = 3;
const MESHERS = ['anchorage', 'occt-import-js'];
const mesher = fileURLToPath(new URL(`./mesher${extname(import.meta.url)}`, import.meta.url));

/** Each run is a fresh process that is held to one core, so that compiling in the background is not free. */
export function benchMeshing(): void {
  const run = (name: string): MeshingRun =>
    JSON.parse(execFileSync('taskset', ['-c', '0', process.execPath, mesher, name], { encoding: 'utf8' }));
  const rounds = Array.from({ length: RUNS }, () => MESHERS.map(run));
  const medians = MESHERS.map(
    (_, at) =>
      rounds.map((round) => round[at] as MeshingRun).sort((a, b) => a.milliseconds - b.milliseconds)[
        RUNS >> 1
      ] as MeshingRun,
  );
  printHeading('Mesher', 'Files', 'Triangles', 'Time', 'Ratio');
  for (const [at, { files, triangles, milliseconds }] of medians.entries())
    printRow(
      MESHERS[at] as string,
      files,
      triangles,
      `${(milliseconds / 1000).toFixed(1)} s`,
      (milliseconds / (medians[1] as MeshingRun).milliseconds).toFixed(2),
    );
}
