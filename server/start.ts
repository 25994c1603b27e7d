import { once, setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Failure, messageOf } from '../model/failure.ts';
import { FolderBlobs } from '../storage/blobs/folder.ts';
import { allRepositories } from '../storage/catalog/repositories.ts';
import { createApp } from './app.ts';
import { EMPTY_REPOSITORY } from './features/git/receive.ts';
import { Metrics } from './features/monitoring/metrics.ts';
import { firstStart } from './first-start.ts';
import { serverFor } from './http/express-server.ts';
import { loopbackOrigins } from './http/request.ts';
import { type Jobs, startJobs } from './jobs.ts';
import { catchUpAll } from './link-index/indexer.ts';
import { cacheIn, closeServices, openServices, type ServiceOptions } from './open-services.ts';
import { Background } from './work/background.ts';
import { keepSpareRoom } from './work/disk-room.ts';

export interface ServerOptions extends ServiceOptions {
  port: number;
  host: string;
  trustProxy?: string[] | undefined;
  /** Origins whose pages may read files and the API, or `*` for all. */
  allowOrigins?: string[] | undefined;
  metricsToken?: string | undefined;
  demo?: boolean | undefined;
}

export interface RunningServer {
  url: string;
  /** The admin's name and token. They are given only by the start that made this first account. */
  admin?: { user: string; token: string };
  /** Takes no new connection, and gives the requests under way `shutdownMs` to finish. */
  close(): Promise<void>;
}

const TIDY_MS = 3_600_000;
/** Longer than the minute for which proxies keep a connection, or they would send into one that is closing. */
const KEEP_ALIVE_MS = 65_000;

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { data, host, port, publicUrl, metricsToken, trustProxy = [] } = options;
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let indexed = Promise.resolve();
  let jobs: Jobs | undefined;
  let tidying: Background | undefined;
  const services = await openServices(options, {
    stopped: stopping.signal,
    indexed: () => indexed,
    wake: () => jobs?.wake(),
  });
  const { catalog, git, blobs, log, limits } = services;
  const metrics = new Metrics(data);
  let server: Server | undefined;
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    if (!closing)
      log.info({ waitsMs: limits.shutdownMs }, 'stopping, once the requests under way have ended');
    closing ??= Promise.resolve(server && drain(server, limits.shutdownMs)).then(() => {
      stopping.abort();
      return closeServices(services, [indexed, jobs?.stop(), tidying?.stop()]);
    });
    return closing;
  };
  try {
    const app = createApp(services, { metrics, metricsToken }, trustProxy, options.allowOrigins);
    // A large push may take longer than any fixed time.
    server = serverFor(app, { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: KEEP_ALIVE_MS });
    await git.create(EMPTY_REPOSITORY);
    await keepSpareRoom(git);
    indexed = catchUpAll(services, await allRepositories(catalog));
    // The port is taken first, so that a start that fails does not use up the admin's one token.
    await once(server.listen({ port, host, backlog: 4096 }), 'listening').catch((error: unknown) => {
      throw new Failure(
        'cannot-listen',
        `${host}:${port} cannot be used (${messageOf(error)}). Choose another with --port.`,
      );
    });
    const taken = (server.address() as AddressInfo).port;
    const url = publicUrl ?? `http://${host.includes(':') ? `[${host}]` : host}:${taken}`;
    const origin = new URL(url).origin;
    jobs = await startJobs(
      services,
      { origin, ownOrigins: [origin, ...loopbackOrigins(taken)] },
      metrics,
      options.database,
    );
    tidying = new Background(log, TIDY_MS, async () => {
      await cacheIn(data).prune(limits.diskCacheBytes);
      if (blobs instanceof FolderBlobs) await blobs.prune();
      await git.sweep();
      await keepSpareRoom(git);
    });
    const admin = await firstStart(services, options.demo ?? false);
    for (const warning of options.warnings ?? []) log.warn(warning);
    log.info({ url }, 'started');
    return { url, close, ...(admin && { admin }) };
  } catch (error) {
    await close();
    throw error;
  }
}

async function drain(server: Server, patienceMs: number): Promise<void> {
  const closed = new Promise((done) => server.close(done));
  // A busy client would otherwise keep its connection for as long as it liked.
  server.prependListener('request', (_request, response) => response.setHeader('Connection', 'close'));
  const closingIdle = setInterval(() => server.closeIdleConnections(), 50);
  const impatience = setTimeout(() => server.closeAllConnections(), patienceMs);
  await closed;
  clearInterval(closingIdle);
  clearTimeout(impatience);
}
