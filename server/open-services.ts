import { randomBytes, type X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import { FairQueue } from '../model/fair-queue.ts';
import { canonicalEncoding } from '../model/p21/strings.ts';
import { schemaFilesIn } from '../model/resolve/schema-source.ts';
import { lastSegment } from '../model/sources/address.ts';
import { RemoteCache } from '../model/sources/remote/cache.ts';
import { Sandbox } from '../sandbox/isolate/pool.ts';
import { DiskCache } from '../storage/blobs/cache.ts';
import { settle } from '../storage/catalog/settings.ts';
import { requireRunnableHook } from '../storage/git/pre-receive.ts';
import { closeStores, openInstallation, type StorageLocations } from '../storage/installation/open.ts';
import { Uploads } from './commits/uploads.ts';
import { DAILY, nextRun } from './features/audits/schedule.ts';
import type { HostCredential } from './hosted/credentials.ts';
import { Resolutions } from './hosted/resolutions.ts';
import { defaultServerLimits, type ServerLimits } from './limits.ts';
import type { Services } from './services.ts';
import type { SignOnSettings } from './sign-on-settings.ts';
import { IndexingReader } from './work/indexing/reader.ts';
import { openLog } from './work/log.ts';
import { LookUps } from './work/look-ups.ts';
import { mailSettings, type SmtpSettings } from './work/mail/settings.ts';
import { Meshes } from './work/meshes/meshes.ts';
import { ModelWorkers } from './work/models/workers.ts';
import { summariesIn } from './work/summaries.ts';

export interface ServiceOptions extends StorageLocations {
  allowHosts?: string[] | undefined;
  offline?: boolean | undefined;
  encoding?: string | undefined;
  registry?: string | undefined;
  /** A folder for downloads from other hosts, in place of one in the data folder. */
  cache?: string | undefined;
  credentials?: HostCredential[] | undefined;
  trust?: X509Certificate[] | undefined;
  auditSchedule?: string | undefined;
  publicUrl?: string | undefined;
  limits?: Partial<ServerLimits> | undefined;
  schemaRepository?: string | undefined;
  /** Folders that hold EXPRESS schemas. */
  schemas?: string[] | undefined;
  signUp?: boolean | undefined;
  /** Lets people sign on through an OpenID Connect provider. */
  oidc?: SignOnSettings | undefined;
  smtp?: SmtpSettings | undefined;
  /** The log level, or true for `info`. */
  log?: string | boolean | undefined;
  /** Warnings about the settings, which are logged at the start. */
  warnings?: string[];
}

export function cacheIn(data: string): DiskCache {
  return new DiskCache(resolve(data, 'cache'));
}

export async function openServices(
  options: ServiceOptions,
  life: Pick<Services, 'stopped' | 'indexed' | 'wake'>,
): Promise<Services> {
  const {
    data,
    publicUrl,
    allowHosts = [],
    credentials = [],
    trust = [],
    auditSchedule = DAILY,
    log,
  } = options;
  const limits = { ...defaultServerLimits, ...options.limits };
  const cache = cacheIn(data);
  const encoding = options.encoding && canonicalEncoding(options.encoding);
  const mail = mailSettings(options.smtp, publicUrl);
  requireRunnableHook();
  nextRun(auditSchedule, limits.auditIntervalMs);
  // Users see these names, and have no business with the server's paths.
  const schemaFiles = (await schemaFilesIn(options.schemas ?? [])).map(({ uri, content }) => ({
    uri: `schema:${lastSegment(uri)}`,
    content,
  }));
  const stores = await openInstallation({ ...options, limits }, { threaded: true });
  return {
    ...life,
    ...stores,
    sandbox: new Sandbox({ limits }),
    reader: new IndexingReader(cache, limits, encoding),
    summaries: summariesIn(cache, limits),
    modelWorkers: new ModelWorkers(limits, cache.root),
    meshes: new Meshes(
      cache,
      limits,
      await settle(stores.catalog, 'secret', randomBytes(32).toString('base64')),
    ),
    inquiries: new FairQueue({
      atOnce: limits.inquiries,
      share: Math.ceil(limits.inquiries / 2),
      room: { each: limits.inquiryQueue, total: limits.inquiryQueueTotal, limit: 'inquiryQueue' },
    }),
    thumbnails: new FairQueue({
      atOnce: Math.max(1, limits.modelWorkers - 1),
      share: 1,
      room: { each: limits.modelQueue, total: limits.modelQueueTotal, limit: 'modelQueue' },
    }),
    uploads: new Uploads(resolve(data, 'uploads'), limits.uploadBytes),
    lookUps: new LookUps(),
    resolutions: new Resolutions(Math.ceil(limits.cacheBytes / 8)),
    signUp: options.signUp ?? true,
    oidc: options.oidc,
    remoteCache: new RemoteCache(options.cache || resolve(data, 'downloads'), limits.remoteCacheBytes),
    log: openLog(log === true ? 'info' : log || 'silent'),
    limits,
    allowHosts,
    offline: options.offline ?? false,
    encoding,
    registry: options.registry,
    credentials,
    trust,
    publicUrl,
    mail,
    auditSchedule,
    schemaRepository: options.schemaRepository,
    schemaFiles,
  };
}

/**
 * Closes the workers, and then the stores. `users` are promises of work that needs the stores, and are
 * awaited first.
 */
export async function closeServices(services: Services, users: unknown[]): Promise<void> {
  const { sandbox, reader, modelWorkers, meshes } = services;
  await Promise.allSettled([...users, sandbox.close(), reader.close(), modelWorkers.close(), meshes.close()]);
  await closeStores(services);
}
