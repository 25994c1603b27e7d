// Installs the dependencies and builds, where either is out of date.
// This is JavaScript because it runs on the host's own Node.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const isCurrent = changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json');
// `npm ci` builds too. Its warnings are left out: the host's Node is older than some packages ask for,
// which is why the project brings its own.
execSync(isCurrent ? 'npm run build --silent -- --if-changed' : 'npm ci --include=dev --loglevel=error', {
  stdio: ['ignore', 2, 2],
});
