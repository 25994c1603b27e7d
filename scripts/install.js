// Installs the dependencies unless they are current. JavaScript, because it runs on the host's own Node.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  // The host's Node is older than some packages ask for, which is why the project brings its own.
  execSync('npm ci --include=dev --loglevel=error', { stdio: ['ignore', 2, 2] });
}
