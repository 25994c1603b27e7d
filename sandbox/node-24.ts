/** The sandbox and the server need Node 24 for their native modules, so the package brings one of its own. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const IS_NODE_24: boolean = process.versions.node.startsWith('24.');

/** The path of a Node 24 program: the one that is running if it is that version, and otherwise the packaged one. */
export function node24(): string {
  if (IS_NODE_24) return process.execPath;
  const require = createRequire(import.meta.url);
  return join(dirname(require.resolve('node/package.json')), require('node/package.json').bin.node);
}
