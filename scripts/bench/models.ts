import { appendFileSync, mkdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { newHeader } from '../../model/p21/header.ts';
import { writeFile } from '../../model/p21/write.ts';
import type { Measurement } from './contender.ts';
import { END, grownModels } from './grow.ts';
import { compare, measure, megabytes, printHeading, printRow } from './measure.ts';
import { requireBothEdits, writeSides } from './sides.ts';

export async function benchModels(folder: string, sizes: number[]): Promise<void> {
  printHeading(
    'Model',
    'Full read',
    'Files',
    'split',
    'flatten of that',
    'flatten of one file',
    'diff',
    'diff, renumbered',
    'merge',
  );
  for await (const { label, path, size, reexport } of grownModels(folder, sizes)) {
    const diffWith = async (writeCopy: (output: string) => Promise<unknown>): Promise<Measurement> => {
      await writeCopy(`${path}.changed`);
      addInstance(`${path}.changed`);
      return measure('diff', path);
    };
    writeSides(path);
    const [full] = compare(['full'], path, 3) as [Measurement];
    const split = measure('split', path);
    const others = [
      measure('flatten', `${path}.split`),
      measure('flatten', path),
      await diffWith((output) => copyFile(path, output)),
      await diffWith(reexport),
      measure('merge', path),
    ];
    requireBothEdits(`${path}.merged`);
    if (others[0]?.count !== full.count)
      throw new Error(`${full.count} instances became ${others[0]?.count}`);
    const cell = ({ milliseconds, peakBytes }: Measurement): string =>
      `${(milliseconds / 1e3).toFixed(1)} s (${(milliseconds / full.milliseconds).toFixed(1)}×), ${megabytes(peakBytes)} (${(peakBytes / size).toFixed(1)}×)`;
    printRow(
      label,
      `${(full.milliseconds / 1e3).toFixed(2)} s`,
      split.count,
      ...[split, ...others].map(cell),
    );
    for (const ending of ['.split', '.split.flat', '.flat', '.changed', '.ours', '.theirs', '.merged'])
      rmSync(path + ending, { recursive: true });
  }
}

function addInstance(path: string): void {
  truncateSync(path, statSync(path).size - END.length);
  appendFileSync(path, `#999999999=EXTRA();${END}`);
}

export function benchPopulations(folder: string): void {
  printHeading('Shape', '1,000 fragments', '10,000 fragments', 'Ratio');
  const shapes: Record<string, (at: number, count: number) => Linked> = {
    'Tree, ten wide': tree,
    'Chain of references': (at, count) => ({ uses: at + 1 < count ? [at + 1] : [] }),
    'Chain of forwardings': (at, count) => ({ uses: [], forwardsTo: at + 1 < count ? at + 1 : undefined }),
  };
  for (const [shape, linksOf] of Object.entries(shapes)) {
    const [small, large] = [1000, 10_000].map((count) => {
      const path = join(folder, 'population');
      writeFragments(path, count, (at) => linksOf(at, count));
      const [{ milliseconds, count: seen }] = compare(['population'], join(path, '0.stp'), 3) as [
        Measurement,
      ];
      if (seen !== count) throw new Error(`${seen} of ${count} fragments were found`);
      rmSync(path, { recursive: true });
      return milliseconds;
    }) as [number, number];
    printRow(shape, `${small.toFixed(0)} ms`, `${large.toFixed(0)} ms`, (large / small).toFixed(1));
  }
}

interface Linked {
  uses: number[];
  forwardsTo?: number | undefined;
}

export function tree(at: number, count: number): Linked {
  return {
    uses: Array.from({ length: 10 }, (_, child) => at * 10 + child + 1).filter((child) => child < count),
  };
}

/** Makes the files `0.stp`, `1.stp` and so on, each with the anchor `part`. */
export function writeFragments(folder: string, count: number, linksOf: (at: number) => Linked): void {
  mkdirSync(folder);
  for (let at = 0; at < count; at++) {
    const { uses, forwardsTo } = linksOf(at);
    const references = uses.map((used, place) => ({
      id: `#${place + 2}`,
      item: { uri: `${used}.stp#part` },
      tags: {},
    }));
    const text = writeFile({
      header: newHeader({ name: `${at}.stp`, description: '', schemas: ['BENCH'], stamp: new Date(0) }),
      anchors: [
        {
          name: 'part',
          item: forwardsTo === undefined ? { ref: '#1' } : { uri: `${forwardsTo}.stp#part` },
          tags: {},
        },
      ],
      references,
      data: [
        {
          parameters: [],
          instances: [
            { id: '#1', type: 'PART', parameters: [String(at), references.map(({ id }) => ({ ref: id }))] },
          ],
        },
      ],
    });
    writeFileSync(join(folder, `${at}.stp`), text);
  }
}
