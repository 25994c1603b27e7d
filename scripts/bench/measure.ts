import { execFileSync } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Measurement } from './contender.ts';

const contender = fileURLToPath(new URL(`./contender${extname(import.meta.url)}`, import.meta.url));

export function measure(name: string, path: string): Measurement {
  const output = execFileSync(process.execPath, [contender, name, path], { encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(output.trim().split('\n').at(-1) ?? '');
}

/** Gives the median of each contender. They take turns, so that a busy moment falls on all alike. */
export function compare(names: string[], path: string, runs: number): Measurement[] {
  const rounds = Array.from({ length: runs }, () => names.map((name) => measure(name, path)));
  return names.map((_, at) => {
    const own = rounds
      .map((round) => round[at] as Measurement)
      .sort((a, b) => a.milliseconds - b.milliseconds);
    return own[runs >> 1] as Measurement;
  });
}

export function printHeading(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

export function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(0)} MB`;
}

/** Gives the median time of 200 runs, after 50 runs to warm up. */
export async function medianMs(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 250; run++) {
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  return times.slice(50).sort((a, b) => a - b)[100] as number;
}

/** The milliseconds that one run takes. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
