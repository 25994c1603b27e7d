/**
 * Builds `dist`: the compiled source, the files that lie beside it, and the web app.
 * With `--if-changed`, a current `dist` is left as it is.
 */
import { execSync } from 'node:child_process';
import { chmodSync, cpSync, globSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isBuilt, recordBuild } from './build-record.ts';

const COMMANDS = [
  // The output goes beside its source, so that the tests find it too.
  'asc model/p21/skim.as.ts -o model/p21/skim.wasm -O3 --runtime stub --enable simd --initialMemory 10',
  'tsc',
  'vite build --config web/vite.config.ts --logLevel warn',
  'vite build --config web/vite.config.ts --logLevel warn --mode standalone',
];

async function build(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  for (const command of COMMANDS) execSync(command, { stdio: 'inherit' });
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
