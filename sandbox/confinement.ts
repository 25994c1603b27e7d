import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const ISOLATED_VM = createRequire(import.meta.url).resolve('isolated-vm/package.json');
const ITS_LOADER = createRequire(ISOLATED_VM).resolve('node-gyp-build/package.json');

/**
 * A second wall, behind the isolate: Node's permission model lets the child read its own code, and neither
 * write a file nor start a process or a thread.
 */
export const CONFINING_FLAGS = [
  '--no-node-snapshot',
  '--permission',
  '--allow-addons',
  ...[fileURLToPath(import.meta.url), ISOLATED_VM, ITS_LOADER].map(
    (path) => `--allow-fs-read=${dirname(path)}`,
  ),
  // The loader asks whether this exists, to choose its binary.
  '--allow-fs-read=/etc/alpine-release',
];
