/**
 * Builds `dist`: the compiled source, the files that lie beside it, and the web app.
 * With `--if-changed`, a current `dist` is left as it is.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, globSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isBuilt, recordBuild } from './build-record.ts';

/** The lists run side by side, and the commands of one list in turn. */
const COMMANDS = [
  // Checking the types would double the time. `npm run typecheck` does that.
  ['tsc --noCheck'],
  [
    // The output goes beside its source, so that the tests find it too.
    'asc model/p21/skim.as.ts -o model/p21/skim.wasm -O3 --runtime stub --enable simd --initialMemory 10',
    'vite build --config web/vite.config.ts --logLevel warn',
    'vite build --config web/vite.config.ts --logLevel warn --mode standalone',
  ],
];

async function runInTurn(commands: string[]): Promise<void> {
  const line = commands.join(' && ');
  const [code] = await once(spawn(line, { shell: true, stdio: 'inherit' }), 'exit');
  if (code !== 0) throw new Error(`The build failed in: ${line}`);
}

async function build(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  await Promise.all(COMMANDS.map(runInTurn));
  for (const file of globSync([
    'examples/**/*.{stp,md}',
    'model/**/*.wasm',
    'sandbox/script.d.ts',
    'storage/git/hooks/*',
  ]))
    cpSync(file, `dist/${file}`);
  // This is imported only here, because it reads files with the WebAssembly that was built above.
  const { withEmbeddedScript } = await import('../sandbox/linkers/stock.ts');
  mkdirSync('dist/sandbox/linkers/stock');
  for (const template of globSync('sandbox/linkers/stock/*.stp'))
    writeFileSync(`dist/${template}`, await withEmbeddedScript(pathToFileURL(template)));
  chmodSync('dist/scripts/cli/launch.js', 0o755);
}

if (!(process.argv.includes('--if-changed') && isBuilt())) await recordBuild(build);
