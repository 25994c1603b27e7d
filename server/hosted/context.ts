/** What the functions that read hosted files need. Each context adds to the one before it. */

import type { Logger } from 'pino';
import type { SchemaFile } from '../../model/express/library.ts';
import type { Requester } from '../../model/fair-queue.ts';
import type { SummaryStore } from '../../model/resolve/resolver.ts';
import type { RemoteCache } from '../../model/sources/remote/cache.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { Origins, RequestFacts } from '../http/request.ts';
import type { ServerLimits } from '../limits.ts';
import type { IndexingReader } from '../work/indexing/reader.ts';
import type { LookUps } from '../work/look-ups.ts';
import type { ModelWorkContext, ModelWorkers } from '../work/models/workers.ts';
import type { HostCredential } from './credentials.ts';

/** Enough to decide which repositories a caller may see. */
export interface AccessContext extends Pick<Stores, 'catalog'>, Pick<RequestFacts, 'caller'> {}

/** Enough to read this server's repositories and its link index with a caller's rights. */
export interface ReadContext extends AccessContext, Origins, Pick<Stores, 'git'> {
  lookUps: LookUps;
  log: Logger;
  /** Settles once the link index has caught up with what git held when the server started. */
  indexed(): Promise<void>;
}

/** Enough to parse models, find their schemas and follow their links, to other hosts too. */
export interface ResolverContext extends ReadContext, Requester {
  limits: ServerLimits;
  reader: IndexingReader;
  summaries: SummaryStore;
  /** The encoding of raw text that is not UTF-8, in files that have no `encoding` attribute. */
  encoding: string | undefined;
  /** The origin to ask for `<#UUID>` in files that no Anchorage server hosts, if that is not this one. */
  registry: string | undefined;
  /** The hosts that may be contacted although their addresses are private. */
  allowHosts: string[];
  /** When set, no link to another host is followed, and no webhook is sent. */
  offline: boolean;
  remoteCache: RemoteCache | undefined;
  credentials: HostCredential[];
  /** The repository, as `OWNER/REPO`, whose schemas serve the repositories that lack their own. */
  schemaRepository: string | undefined;
  /** Schemas on the server's disk, which serve in the same way. */
  schemaFiles: SchemaFile[];
  /** Fires when a server that is shutting down stops waiting for the work under way. */
  stopped: AbortSignal;
}

/** Enough to work on whole models in a worker thread. */
export interface ModelContext extends ResolverContext, ModelWorkContext {
  modelWorkers: ModelWorkers;
}
