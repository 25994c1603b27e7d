import { defaultLimits } from '../model/limits.ts';
import { defaultScriptLimits } from '../sandbox/limits.ts';
import { COMMIT_PATHS } from '../storage/limits.ts';
import { STORAGE_MS } from '../storage/outages.ts';

/** Every limit, under one set of names. `docs/limits.md` explains each. */
export const defaultServerLimits = {
  ...defaultLimits,
  ...defaultScriptLimits,
  requestBytes: 2 ** 20,
  pushBytes: 4 * 2 ** 30,
  scriptRunsPerMinute: 600,
  modelWorkers: 3,
  modelQueue: 20,
  modelQueueTotal: 500,
  modelMs: 600_000,
  fragmentsAhead: 20_000,
  retargetMs: 60_000,
  indexWorkers: 3,
  searchedParts: 200_000,
  inquiries: 8,
  inquiryQueue: 500,
  inquiryQueueTotal: 5000,
  auditWorkers: 3,
  auditIntervalMs: 60_000,
  auditHistory: 100,
  auditFindings: 1000,
  webhooks: 20,
  webhookSends: 10,
  webhookSendsTotal: 200,
  webhookMs: 10_000,
  webhookAttempts: 8,
  webhookRetryMs: 5000,
  notificationsKept: 500,
  meshWorkers: 3,
  meshQueue: 200,
  meshQueueTotal: 5000,
  meshMs: 300_000,
  meshesAhead: 20_000,
  meshBytes: 256 * 2 ** 20,
  overlapVolume: 1,
  overlapPairs: 5000,
  overlapMs: 120_000,
  thumbnailMeshes: 200,
  thumbnailTriangles: 3_000_000,
  uploadBytes: 2 * 2 ** 30,
  signInsPerMinute: 20,
  openProposals: 20,
  cacheBytes: 256 * 2 ** 20,
  diskCacheBytes: 50 * 2 ** 30,
  diskReserveBytes: 64 * 2 ** 20,
  commitPaths: COMMIT_PATHS,
  pushCommandBytes: 4 * 2 ** 20,
  largeFileBytes: 16 * 2 ** 30,
  requestsPerMinute: 3_000_000,
  writesPerMinute: 30_000,
  storageMs: STORAGE_MS,
  shutdownMs: 25_000,
  repackMs: 3_600_000,
  looseObjects: 1000,
  packs: 30,
};

export type ServerLimits = typeof defaultServerLimits;

/** Zero turns these off. As any other limit, it would make the server refuse everything or wait for ever. */
export const MAY_BE_ZERO: string[] = [
  'fragmentsAhead',
  'meshesAhead',
  'thumbnailMeshes',
  'searchedParts',
  'diskReserveBytes',
] satisfies (keyof ServerLimits)[];
