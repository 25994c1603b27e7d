import type { Logger } from 'pino';
import type { Reader } from '../model/link/resolver.ts';
import type { Sandbox } from '../sandbox/pool.ts';
import type { User } from '../storage/catalog/accounts.ts';
import type { Catalog } from '../storage/catalog/tables.ts';
import type { GitStore } from '../storage/git/store.ts';
import type { ServerLimits } from './limits.ts';
import type { ModelWorkers } from './models/workers.ts';

export interface Services {
  catalog: Catalog;
  git: GitStore;
  sandbox: Sandbox;
  reader: Reader;
  models: ModelWorkers;
  limits: ServerLimits;
  log: Logger;
  allowHosts: string[];
  publicUrl: string | undefined;
}

/** One request: who asks, and what this server is called. */
export interface Visit extends Services {
  caller: User | undefined;
  /** Nobody waits for the answer any more. */
  abandoned: AbortSignal;
  /** The origin of the addresses that the reply gives. */
  origin: string;
  /** Every origin that means this server. */
  ownOrigins: string[];
}
