/** Whether cost follows the change: the same tasks on models of 100 and of 10,000 parts, in one run. */
import { Site, seconds } from '../fairness/site.ts';
import { printHeading, printRow, timed } from '../measure.ts';
import { GeneratedModel, WITHOUT_MESHING } from './generated-model.ts';
import { TASKS } from './tasks.ts';

export const SHAPES: Record<string, (size: number) => GeneratedModel['plan']> = {
  'Assembly, ten wide': (parts) => ({ parts, fanOut: 10 }),
  'Flat assembly': (parts) => ({ parts, fanOut: parts }),
  Building: (storeys) => ({ storeys }),
};

/** Indexing the parts of a large model for search would go on beside the tasks for minutes, as meshing would. */
const SETTINGS = { limits: { ...WITHOUT_MESHING.limits, searchedParts: 0 } };
/** The rounds after the first, of which the median counts. */
const ROUNDS = 5;

export async function benchScale(folder: string): Promise<void> {
  for (const shape of Object.keys(SHAPES)) await benchShape(folder, shape, [100, 10_000]);
}

export function benchShape(folder: string, shape: string, sizes: [number, number]): Promise<void> {
  const row = (label: string, [small = 0, large = 0]: number[], first = ''): void =>
    printRow(label, seconds(small), seconds(large), (large / small).toFixed(1), first);
  printHeading(
    shape,
    ...sizes.map((size) => size.toLocaleString('en')),
    'Ratio',
    'The first time, in the large one',
  );
  return Site.using(folder, SETTINGS, async (site) => {
    const models = sizes.map(
      (size) =>
        new GeneratedModel(site, folder, `m${size}`, (SHAPES[shape] as (typeof SHAPES)[string])(size)),
    );
    const pushes: number[] = [];
    for (const model of models) {
      await model.generate();
      pushes.push(await timed(() => model.push()));
    }
    row('The first push, of the whole model', pushes);
    for (const { label, prepare } of TASKS) {
      const times = models.map((): number[] => []);
      // The two take turns, so that a busy moment falls on both alike.
      for (let round = 0; round <= ROUNDS; round++)
        for (const [at, model] of models.entries()) {
          await model.pull();
          times[at]?.push(await timed(await prepare(model)));
        }
      const medians = times.map((all) => all.slice(1).sort((a, b) => a - b)[ROUNDS >> 1] as number);
      row(label, medians, seconds(times[1]?.[0] as number));
    }
  });
}
