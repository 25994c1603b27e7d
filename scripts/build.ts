/** Builds `dist`: the compiled source, the Part 21 files that lie beside it, and the web app. */
import { execSync } from 'node:child_process';
import { chmodSync, cpSync, globSync, rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
for (const command of ['tsc', 'vite build --config web/vite.config.ts --logLevel warn'])
  execSync(command, { stdio: 'inherit' });
for (const file of globSync('{sandbox,examples}/**/*.stp')) cpSync(file, `dist/${file}`);
chmodSync('dist/scripts/cli/launch.js', 0o755);
