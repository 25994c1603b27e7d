import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A package's real folder, then where Node looks for it, which may be a symbolic link. */
function foldersOf(name: string, user: string): string[] {
  const { resolve } = createRequire(user);
  const searched = (resolve.paths(name) ?? []).map((folder) => join(folder, name));
  return [dirname(resolve(`${name}/package.json`)), ...searched.filter((folder) => existsSync(folder))];
}

const HERE = fileURLToPath(import.meta.url);
export const ISOLATED_VM = foldersOf('isolated-vm', HERE)[0] as string;
const ITS_LOADER = foldersOf('node-gyp-build', `${ISOLATED_VM}/`);
/** The child runs code from this folder and from the guest's, and imports only types from elsewhere. */
const OWN_CODE = [dirname(HERE), join(dirname(HERE), '../guest')];

/**
 * A second wall, behind the isolate: Node's permission model lets the child read its own code, and neither
 * write a file nor start a process or a thread.
 */
export const CONFINING_FLAGS = [
  '--no-node-snapshot',
  '--permission',
  '--allow-addons',
  ...[...new Set([...OWN_CODE, ISOLATED_VM, ...ITS_LOADER])].map((folder) => `--allow-fs-read=${folder}`),
  // The loader asks whether this exists, to choose its binary.
  '--allow-fs-read=/etc/alpine-release',
];
