/** The entry point `anchorage/server`, which starts a server from a program. */
import '../model/library/older-node.ts';
import { asPathFailure } from '../model/library/addresses.ts';
import { IS_NODE_24 } from '../sandbox/node-24.ts';
import { startInChild } from './in-child.ts';
import { checkedSettings, type ServerSettings } from './settings.ts';
import type { RunningServer } from './start.ts';

export {
  /**
   * The limits of a server unless others are given. `docs/limits.md` explains each.
   *
   * @example
   * const limits = { pushBytes: 2 * defaultServerLimits.pushBytes };
   */
  defaultServerLimits,
  /**
   * Every limit of a server, with those on reading files and on scripts.
   *
   * @example
   * const limits: Partial<ServerLimits> = { meshWorkers: 8 };
   */
  type ServerLimits,
} from './limits.ts';
export type {
  /**
   * The settings of a server. They are those of `anchorage serve`, and only `data` is required.
   *
   * @example
   * const settings: ServerSettings = { data: 'data', port: 0, signUp: false, log: 'warn' };
   */
  ServerSettings,
} from './settings.ts';
export type {
  /**
   * A server that is listening. `admin` is there only on the start that made the first account.
   *
   * @example
   * const { url, admin }: RunningServer = await startServer({ data: 'data' });
   */
  RunningServer,
} from './start.ts';

/**
 * Starts a server, and resolves once it listens. On Node 24 it runs in your process. On any other version it
 * runs in a child process on the package's own Node 24, and stops when your program ends.
 *
 * @example
 * const server = await startServer({ data: 'data', port: 0 });
 * console.log(server.url, server.admin?.token);
 * await server.close();
 */
export async function startServer(settings: ServerSettings): Promise<RunningServer> {
  const options = checkedSettings(settings);
  if (!IS_NODE_24) return startInChild(options);
  // It is imported only here, because its modules cannot even be loaded on an older Node.
  const inner = await import('./start.ts');
  return inner.startServer(options).catch(asPathFailure);
}
