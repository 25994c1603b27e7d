import { spawn } from 'node:child_process';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { grownModels } from './grow.ts';
import { printHeading, printRow } from './measure.ts';
import { tree, writeFragments } from './models.ts';
import { anchorage, commitAll, git, type Served, served } from './processes.ts';

const FRAGMENTS = 10_000;
const CONNECTIONS = [256, 16];
const SECONDS = 8;
const ROUNDS = 3;
/** How long wrk may connect before the push begins. A busy Node accepts one connection per turn of its event loop. */
const CONNECTING_MS = 300;

/** Each request is for the next fragment's anchor, so all 10,000 are asked for in turn. */
const WRK_SCRIPT = `
local requests, turn = {}, 0
function init()
  for at = 1, ${FRAGMENTS} do
    requests[at] = wrk.format(nil, "/api/v1/resolve?uri=/admin/load/at/main/" .. (at - 1) .. ".stp%23part")
  end
end
function request()
  turn = turn % ${FRAGMENTS} + 1
  return requests[turn]
end
function done(summary, latency)
  local e = summary.errors
  print(string.format('{"perSecond":%f,"p99":%f,"errors":%d}', summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1000, e.connect + e.read + e.write + e.status + e.timeout))
end`;

interface Load {
  perSecond: number;
  p99: number;
  errors: number;
}

/** Anchor resolution under wrk, as the owner of a private repository, beside a bare Express route. */
export async function benchLoad(folder: string): Promise<void> {
  const [work, script] = [join(folder, 'load'), join(folder, 'load.lua')];
  writeFragments(work, FRAGMENTS, (at) => tree(at, FRAGMENTS));
  writeFileSync(script, WRK_SCRIPT);
  const [server, bare] = [await anchorage(join(folder, 'load-data')), await served('./bare-express')];
  /** Runs wrk for a fixed time, or for as long as some work takes. */
  const wrk = async (
    { url }: Served,
    connections: number,
    during = (): Promise<unknown> => sleep(SECONDS * 1000),
  ): Promise<Load> => {
    const flags = [
      '-t1',
      `-c${connections}`,
      '-d1h',
      '--timeout=10s',
      '-s',
      script,
      '-H',
      `Authorization: Bearer ${server.token}`,
    ];
    const child = spawn('wrk', [...flags, url], { stdio: ['ignore', 'pipe', 'inherit'] });
    await during().finally(() => child.kill('SIGINT'));
    return JSON.parse((await text(child.stdout)).trim().split('\n').at(-1) ?? '');
  };
  try {
    await commitAll(work);
    await git(work, 'push', server.remote('load'), 'main');
    await wrk(server, 16, () => sleep(20_000));
    await wrk(bare, 16);
    printHeading('Server', 'Connections', 'Requests a second', '99th percentile', 'Errors');
    // The pushes come last, because the server goes on meshing their models and would slow down later runs.
    for (const connections of CONNECTIONS) {
      const [peer, idle]: [Load[], Load[]] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        peer.push(await wrk(bare, connections));
        idle.push(await wrk(server, connections));
      }
      printLoads('Bare Express', connections, peer);
      printLoads('Anchorage', connections, idle);
    }
    let models = 0;
    for (const connections of CONNECTIONS) {
      const busy: Load[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        const name = `large-${models}`;
        const large = await committedModel(folder, name, 100 + models++);
        busy.push(
          await wrk(server, connections, () =>
            sleep(CONNECTING_MS).then(() => git(large, 'push', server.remote(name), 'main')),
          ),
        );
      }
      printLoads('Anchorage, while indexing', connections, busy);
    }
  } finally {
    await Promise.all([server.stop(), bare.stop()]);
  }
}

function printLoads(label: string, connections: number, loads: Load[]): void {
  const median = (key: keyof Load): number =>
    loads.map((load) => load[key]).sort((a, b) => a - b)[ROUNDS >> 1] as number;
  const errors = loads.reduce((sum, load) => sum + load.errors, 0);
  printRow(label, connections, median('perSecond').toFixed(0), `${median('p99').toFixed(1)} ms`, errors);
}

/** Each size gives another model, since an index is made only once. */
async function committedModel(folder: string, name: string, megabytes: number): Promise<string> {
  const work = join(folder, name);
  mkdirSync(work);
  for await (const { path } of grownModels(folder, [megabytes])) {
    renameSync(path, join(work, 'model.stp'));
    break;
  }
  await commitAll(work);
  return work;
}
