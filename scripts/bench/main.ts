/** `npm run bench [-- SUITE… MEGABYTES…]`. `docs/performance.md` has the method. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchConformance } from './conformance.ts';
import { benchFairness } from './fairness/suite.ts';
import { benchLargeFiles } from './large-files.ts';
import { benchLoad } from './load.ts';
import { benchMeshing } from './meshing.ts';
import { benchModels, benchPopulations } from './models.ts';
import { benchPush } from './push.ts';
import { benchReader } from './reader.ts';
import { benchHuge } from './scale/huge.ts';
import { benchScale } from './scale/suite.ts';
import { benchScripts } from './scripts.ts';
import { benchView } from './view/suite.ts';

const SUITES: Record<string, (folder: string, sizes: number[]) => Promise<void> | void> = {
  reader: benchReader,
  models: benchModels,
  meshing: benchMeshing,
  populations: benchPopulations,
  push: benchPush,
  scripts: benchScripts,
  conformance: benchConformance,
  load: benchLoad,
  lfs: benchLargeFiles,
  fairness: benchFairness,
  scale: benchScale,
  huge: benchHuge,
  view: benchView,
};

const { sizes = ['10', '100', '1000'], suites = Object.keys(SUITES) } = Object.groupBy(
  process.argv.slice(2),
  (word) => (Number(word) > 0 ? 'sizes' : 'suites'),
);
if (!suites.every((suite) => Object.hasOwn(SUITES, suite))) {
  console.error(`Give sizes in MB, and any of the suites ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), 'anchorage-bench-'));
try {
  for (const suite of suites) await SUITES[suite]?.(folder, sizes.map(Number));
} finally {
  rmSync(folder, { recursive: true });
}
