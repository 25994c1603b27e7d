import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { demoFiles } from '../../examples/demo.ts';
import { defaultSource, Resolver } from '../../model/index.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { link } from '../../sandbox/linkers/link.ts';
import { medianMs, printHeading, printRow } from './measure.ts';

/** The stock linker on the demo's files, from opening them to the finished link file, beside a bare isolate. */
export async function benchScripts(folder: string): Promise<void> {
  for (const [path, bytes] of await demoFiles()) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  const at = (name: string): string => pathToFileURL(join(folder, 'machining', name)).href;
  const request = {
    args: [{ model: at('workplan.stp') }, { model: at('workpiece.stp') }, 'to-be'],
    output: at('link.stp'),
  };
  const peer = fileURLToPath(new URL(`./bare-isolate${extname(import.meta.url)}`, import.meta.url));
  const bare = Number(execFileSync(process.execPath, ['--no-node-snapshot', peer]));
  const sandbox = new Sandbox();
  const opened = new Resolver({ source: defaultSource() });
  printHeading('Link check', 'Time', 'Bare isolate and context', 'Ratio');
  for (const [label, resolverOf] of [
    ['Files read already', () => opened],
    ['Files read and hashed anew', () => new Resolver({ source: defaultSource() })],
  ] as const) {
    const time = await medianMs(async () => {
      if (!(await link(sandbox, resolverOf(), request)).linked) throw new Error('The linker refused');
    });
    printRow(label, `${time.toFixed(1)} ms`, `${bare.toFixed(1)} ms`, (time / bare).toFixed(1));
  }
  sandbox.close();
}
