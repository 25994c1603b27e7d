import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { destination, pino } from 'pino';
import { Failure, messageOf } from '../model/failure.ts';
import { Sandbox } from '../sandbox/pool.ts';
import { FolderBlobs } from '../storage/blobs/folder.ts';
import { openCatalog } from '../storage/catalog/open.ts';
import { GitStore } from '../storage/git/store.ts';
import { createApp } from './app.ts';
import { firstStart } from './first-start.ts';
import { EMPTY_REPOSITORY } from './git/routes.ts';
import { IndexingReader } from './indexing/reader.ts';
import { defaultServerLimits, type ServerLimits } from './limits.ts';
import { ModelWorkers } from './models/workers.ts';

export interface ServerOptions {
  data: string;
  port: number;
  host: string;
  allowHosts?: string[] | undefined;
  publicUrl?: string | undefined;
  limits?: Partial<ServerLimits> | undefined;
  demo?: boolean | undefined;
  log?: boolean | undefined;
}

export interface RunningServer {
  url: string;
  /** Only on the start that made the first account. */
  admin?: { user: string; token: string };
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { data, host, port, publicUrl, allowHosts = [] } = options;
  const limits = { ...defaultServerLimits, ...options.limits };
  const catalog = await openCatalog(data);
  const git = new GitStore(resolve(data, 'repositories'));
  const sandbox = new Sandbox({ limits });
  const reader = new IndexingReader(new FolderBlobs(resolve(data, 'cache')), limits.cacheBytes);
  const log = pino({ enabled: options.log ?? false }, destination(2));
  const models = new ModelWorkers(limits);
  const services = { catalog, git, sandbox, reader, models, limits, log, allowHosts, publicUrl };
  // A large push may take longer than any fixed time.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, createApp(services));
  const close = async (): Promise<void> => {
    const closed = new Promise((done) => server.close(done));
    server.closeAllConnections();
    await Promise.all([closed, sandbox.close(), reader.close(), models.close()]);
    git.close();
    await catalog.destroy();
  };
  try {
    await git.create(EMPTY_REPOSITORY);
    // The port is taken first, so that a start that fails does not use up the admin's one token.
    await once(server.listen(port, host), 'listening').catch((error: unknown) => {
      throw new Failure(
        'cannot-listen',
        `${host}:${port} cannot be used (${messageOf(error)}). Choose another with --port.`,
      );
    });
    const admin = await firstStart(services, options.demo ?? false);
    const url =
      publicUrl ??
      `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
    return { url, close, ...(admin && { admin }) };
  } catch (error) {
    await close();
    throw error;
  }
}
