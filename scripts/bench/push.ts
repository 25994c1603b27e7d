import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newHeader, withPopulation } from '../../model/p21/header.ts';
import { writeFile } from '../../model/p21/write.ts';
import { printHeading, printRow } from './measure.ts';
import { tree, writeFragments } from './models.ts';
import { anchorage, git as gitIn } from './processes.ts';

const FRAGMENTS = 10_000;
const RUNS = 5;

/** Pushes to the server, beside the same pushes to a bare repository on the same disk. */
export async function benchPush(folder: string): Promise<void> {
  const work = join(folder, 'work');
  writeFragments(work, FRAGMENTS, (at) => tree(at, FRAGMENTS));
  const listed = Array.from({ length: FRAGMENTS }, (_, at) => ({
    uri: `${at}.stp`,
    stamp: null,
    digest: null,
  }));
  const header = withPopulation(
    newHeader({ name: '', description: '', schemas: ['BENCH'], stamp: new Date(0) }),
    listed,
  );
  writeFileSync(join(work, 'ISO-10303.p21'), writeFile({ header, anchors: [], references: [], data: [] }));
  const git = (...args: string[]): Promise<number> => gitIn(work, ...args);
  const server = await anchorage(join(folder, 'data'));
  try {
    await git('init', '--initial-branch=main');
    await git('init', '--bare', '../bare.git');
    const remotes = ['../bare.git', server.remote('bench')];
    const row = async (label: string, runs: number, changed?: string): Promise<void> => {
      const times: [number[], number[]] = [[], []];
      for (let run = 0; run < runs; run++) {
        if (changed) appendFileSync(join(work, changed), '\n');
        await git('add', '.');
        await git('commit', '--quiet', '-m', 'Change');
        for (const [at, remote] of remotes.entries()) times[at]?.push(await git('push', remote, 'main'));
      }
      const [bare, checked] = times.map((list) => list.sort((a, b) => a - b)[runs >> 1] as number) as [
        number,
        number,
      ];
      printRow(label, ...[bare, checked, checked - bare].map((time) => `${(time / 1000).toFixed(2)} s`));
    };
    printHeading('Push', 'Bare git', 'Anchorage', 'Added');
    await row('All 10,000 fragments', 1);
    await row('One fragment', RUNS, '500.stp');
    await row('The master file, which lists them all', RUNS, 'ISO-10303.p21');
  } finally {
    await server.stop();
  }
}
