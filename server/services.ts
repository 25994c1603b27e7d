import type { X509Certificate } from 'node:crypto';
import type { Logger } from 'pino';
import type { SchemaFile } from '../model/express/library.ts';
import type { RemoteCache } from '../model/sources/remote/cache.ts';
import type { Sandbox } from '../sandbox/isolate/pool.ts';
import type { User } from '../storage/catalog/accounts.ts';
import type { Stores } from '../storage/installation/open.ts';
import type { Uploads } from './commits/uploads.ts';
import type { HostCredential } from './hosted/credentials.ts';
import type { Resolutions } from './hosted/resolutions.ts';
import type { ServerLimits } from './limits.ts';
import type { IndexingReader } from './work/indexing/reader.ts';
import type { LookUps } from './work/look-ups.ts';
import type { Meshes } from './work/meshes/meshes.ts';
import type { ModelWorkers } from './work/models/workers.ts';

export interface Services extends Stores {
  sandbox: Sandbox;
  reader: IndexingReader;
  modelWorkers: ModelWorkers;
  meshes: Meshes;
  uploads: Uploads;
  lookUps: LookUps;
  resolutions: Resolutions;
  /** Anyone may make an account. */
  signUp: boolean;
  remoteCache: RemoteCache | undefined;
  limits: ServerLimits;
  log: Logger;
  allowHosts: string[];
  /** No link to another host is followed, and no webhook is sent. */
  offline: boolean;
  /** Of raw text that is not UTF-8, in files that have no `encoding` attribute. */
  encoding: string | undefined;
  /** The origin to ask for `<#UUID>` in files that no Anchorage server hosts, if that is not this one. */
  registry: string | undefined;
  credentials: HostCredential[];
  trust: X509Certificate[];
  /** `OWNER/REPO`, and files on the server's disk: schemas for repositories that lack their own. */
  schemaRepository: string | undefined;
  schemaFiles: SchemaFile[];
  publicUrl: string | undefined;
  /** For repositories that have none of their own. */
  auditSchedule: string;
  /** The server has stopped waiting for the work under way. */
  stopped: AbortSignal;
  /** Settles once the link index has caught up with what was there at the start. */
  indexed(): Promise<void>;
  /** Says that there is new work in the catalog. */
  wake(): void;
}

/** Whose rights apply, and what this server is called. */
export interface Viewer extends Services {
  caller: User | undefined;
  /** The origin of the addresses that are given out. */
  origin: string;
  /** Every origin that means this server. */
  ownOrigins: string[];
}

/** One request. */
export interface RequestContext extends Viewer {
  /** The origin that the client used, as far as is known. */
  askedOrigin: string;
  /** Who takes turns with others: the account, or else the network address. */
  client: string;
  /** The token in the cookie, if the request came with no other. */
  session: string | undefined;
  /** Unless it was JSON, which has been read. */
  body: AsyncIterable<Buffer>;
  /** Fires when nobody waits for the answer any more. Made on demand, since a signal is dear. */
  abandoned(): AbortSignal;
  /** Adds to the request's line in the log. */
  note(facts: { repository?: string; code?: string }): void;
}
