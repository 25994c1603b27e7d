/** `npm run bench [-- MEGABYTES…]`: the reader beside its peers. `docs/performance.md` has the method. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Measurement } from './contender.ts';
import { grow } from './grow.ts';

const CORPUS = process.env.ANCHORAGE_CORPUS ?? '../shared/corpus';
const SEEDS = { STEP: 'step/as1/as1-oc-214.stp', IFC: 'ifc/AC20-FZK-Haus.ifc' };
const LARGEST_FOR_PEERS = 200;
const contender = fileURLToPath(new URL(`./contender${extname(import.meta.url)}`, import.meta.url));

function measure(name: string, path: string): Measurement {
  const output = execFileSync(process.execPath, [contender, name, path], { encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(output.trim().split('\n').at(-1) ?? '');
}

/** The median of each contender. They take turns, so that a busy moment falls on all alike. */
function compare(names: string[], path: string, runs: number): Measurement[] {
  const rounds = Array.from({ length: runs }, () => names.map((name) => measure(name, path)));
  return names.map((_, at) => {
    const own = rounds
      .map((round) => round[at] as Measurement)
      .sort((a, b) => a.milliseconds - b.milliseconds);
    return own[runs >> 1] as Measurement;
  });
}

if (!existsSync(CORPUS)) {
  console.error(
    `The corpus is not at ${CORPUS}. Set ANCHORAGE_CORPUS to a folder with ${Object.values(SEEDS).join(' and ')}.`,
  );
  process.exit(1);
}
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10, 100, 1000];
const folder = mkdtempSync(join(tmpdir(), 'anchorage-bench-'));
console.log(
  '| Model | Instances | Full read | Peak memory | Interface | web-ifc | ifc-lite scan |\n|---|---|---|---|---|---|---|',
);
try {
  for (const [kind, seed] of Object.entries(SEEDS)) {
    for (const megabytes of sizes) {
      const path = join(folder, 'model');
      await grow(join(CORPUS, seed), megabytes * 1e6, path);
      const { size } = statSync(path);
      const withPeers = megabytes <= LARGEST_FOR_PEERS;
      const names = ['full', 'interface', ...(withPeers ? ['web-ifc', 'ifc-lite'] : [])];
      const [full, interfaceOnly, ...peers] = compare(names, path, withPeers ? 5 : 3) as [
        Measurement,
        Measurement,
        ...Measurement[],
      ];
      const speed = ({ milliseconds }: Measurement): string =>
        `${(size / 1e3 / milliseconds).toFixed(0)} MB/s`;
      const cells = [
        `${kind}, ${(size / 1e6).toFixed(0)} MB`,
        full.count,
        speed(full),
        `${(full.peakBytes / 1e6).toFixed(0)} MB`,
        `${interfaceOnly.milliseconds.toFixed(1)} ms`,
        ...[peers[0], peers[1]].map((peer) =>
          peer
            ? `${speed(peer)} (${(peer.milliseconds / full.milliseconds).toFixed(1)}×), saw ${peer.count}`
            : 'not run',
        ),
      ];
      console.log(`| ${cells.join(' | ')} |`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
