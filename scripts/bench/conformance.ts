import { globSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Measurement } from './contender.ts';
import { CORPUS, grownModels } from './grow.ts';
import { compare, measure, megabytes, printHeading, printRow } from './measure.ts';

const SLOWEST_SHOWN = 3;
const seconds = ({ milliseconds }: Measurement): string => `${(milliseconds / 1e3).toFixed(2)} s`;

export async function benchConformance(folder: string, sizes: number[]): Promise<void> {
  printHeading('Schema', 'Found and compiled');
  printRow(
    'AP242',
    seconds(
      compare(['schema'], join(CORPUS, 'step/nist/nist_ctc_01_asme1_ap242-e1.stp'), 3)[0] as Measurement,
    ),
  );

  printHeading('Model', 'Full read', 'Structural check', 'Ratio', 'Peak memory');
  for await (const { label, path } of grownModels(folder, sizes)) {
    const [full, check] = compare(['full', 'structure'], path, 3) as [Measurement, Measurement];
    if (check.count === 0) throw new Error(`${label} was not checked`);
    printRow(
      label,
      seconds(full),
      seconds(check),
      (check.milliseconds / full.milliseconds).toFixed(1),
      megabytes(check.peakBytes),
    );
  }

  const all = globSync('{step,ifc,stepnc}/**/*.{stp,step,ifc,stpnc}', { cwd: CORPUS })
    .map((name) => ({ name, ...measure('rules', join(CORPUS, name)) }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.milliseconds - a.milliseconds);
  printHeading(`The slowest of ${all.length} models, with rules`, 'Size', 'Rules evaluated', 'Time');
  for (const each of all.slice(0, SLOWEST_SHOWN))
    printRow(
      each.name,
      `${(statSync(join(CORPUS, each.name)).size / 1e6).toFixed(1)} MB`,
      each.count,
      seconds(each),
    );
}
