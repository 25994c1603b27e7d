import type { X509Certificate } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { destination, pino } from 'pino';
import { Failure, messageOf } from '../model/failure.ts';
import { RemoteCache } from '../model/link/remote/cache.ts';
import { Sandbox } from '../sandbox/pool.ts';
import { FolderBlobs } from '../storage/blobs/folder.ts';
import { requeueInterrupted } from '../storage/catalog/audits.ts';
import { openCatalog } from '../storage/catalog/open.ts';
import { requireRunnableHook } from '../storage/git/pre-receive.ts';
import { GitStore } from '../storage/git/store.ts';
import { createApp } from './app.ts';
import { runNextAudit } from './audits/run.ts';
import { DAILY, nextRun, queueDueAudits } from './audits/schedule.ts';
import { Background } from './background.ts';
import { Uploads } from './changes/uploads.ts';
import { firstStart } from './first-start.ts';
import { EMPTY_REPOSITORY } from './git/routes.ts';
import { catchUpAll } from './graph/indexer.ts';
import { loopbackOrigins } from './http/visit.ts';
import { IndexingReader } from './indexing/reader.ts';
import { defaultServerLimits, type ServerLimits } from './limits.ts';
import type { HostCredential } from './links/credentials.ts';
import { ModelWorkers } from './models/workers.ts';
import { Meshes } from './scenes/meshes.ts';
import type { Services } from './services.ts';
import { deliverNext } from './webhooks/deliver.ts';

export interface ServerOptions {
  data: string;
  port: number;
  host: string;
  allowHosts?: string[] | undefined;
  credentials?: HostCredential[] | undefined;
  trust?: X509Certificate[] | undefined;
  auditSchedule?: string | undefined;
  publicUrl?: string | undefined;
  limits?: Partial<ServerLimits> | undefined;
  signUp?: boolean | undefined;
  demo?: boolean | undefined;
  log?: boolean | undefined;
}

export interface RunningServer {
  url: string;
  /** Only on the start that made the first account. */
  admin?: { user: string; token: string };
  close(): Promise<void>;
}

/** So that one slow host holds up neither every audit nor every webhook. */
const AUDITS_AT_ONCE = 2;
const DELIVERIES_AT_ONCE = 4;

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host, port, publicUrl } = options;
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const background: Background[] = [];
  let indexed = Promise.resolve();
  const services = await openServices(options, {
    stopped: stopping.signal,
    indexed: () => indexed,
    wake() {
      for (const each of background) each.wake();
    },
  });
  const { catalog, git, sandbox, reader, models, meshes, log } = services;
  // A large push may take longer than any fixed time.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, createApp(services));
  const close = async (): Promise<void> => {
    stopping.abort();
    const closed = new Promise((done) => server.close(done));
    server.closeAllConnections();
    await Promise.all([
      closed,
      indexed,
      sandbox.close(),
      reader.close(),
      models.close(),
      meshes.close(),
      ...background.map((each) => each.stop()),
    ]);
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
    const taken = (server.address() as AddressInfo).port;
    const url = publicUrl ?? `http://${host.includes(':') ? `[${host}]` : host}:${taken}`;
    const origin = new URL(url).origin;
    indexed = catchUpAll(services, stopping.signal);
    await requeueInterrupted(catalog);
    const steps = [
      () => queueDueAudits(services),
      ...Array(AUDITS_AT_ONCE).fill(() =>
        runNextAudit(services, { origin, ownOrigins: [origin, ...loopbackOrigins(taken)] }),
      ),
      ...Array(DELIVERIES_AT_ONCE).fill(() => deliverNext(services)),
    ];
    background.push(...steps.map((step) => new Background(log, step)));
    for (const each of background) each.start();
    return { url, close, ...(admin && { admin }) };
  } catch (error) {
    await close();
    throw error;
  }
}

async function openServices(
  options: ServerOptions,
  life: Pick<Services, 'stopped' | 'indexed' | 'wake'>,
): Promise<Services> {
  const { data, publicUrl, allowHosts = [], credentials = [], trust = [], auditSchedule = DAILY } = options;
  const limits = { ...defaultServerLimits, ...options.limits };
  const cache = new FolderBlobs(resolve(data, 'cache'));
  requireRunnableHook();
  nextRun(auditSchedule, limits.auditIntervalMs);
  return {
    ...life,
    catalog: await openCatalog(data),
    git: new GitStore(resolve(data, 'repositories')),
    sandbox: new Sandbox({ limits }),
    reader: new IndexingReader(cache, limits),
    models: new ModelWorkers(limits),
    meshes: new Meshes(cache, limits),
    uploads: new Uploads(resolve(data, 'uploads'), limits.uploadBytes),
    signUp: options.signUp ?? true,
    remoteCache: new RemoteCache(resolve(data, 'downloads'), limits.remoteCacheBytes),
    log: pino({ enabled: options.log ?? false }, destination(2)),
    limits,
    allowHosts,
    credentials,
    trust,
    publicUrl,
    auditSchedule,
  };
}
