import { defaultLimits } from '../model/limits.ts';
import { defaultScriptLimits } from '../sandbox/limits.ts';

/** Every limit, under one set of names. `docs/limits.md` explains each. */
export const defaultServerLimits = {
  ...defaultLimits,
  ...defaultScriptLimits,
  requestBytes: 2 ** 20,
  pushBytes: 4 * 2 ** 30,
  scriptRunsPerMinute: 600,
  modelWorkers: 2,
  modelQueue: 20,
  modelMs: 600_000,
  auditIntervalMs: 60_000,
  auditHistory: 100,
  auditFindings: 1000,
  webhooks: 20,
  webhookMs: 10_000,
  webhookAttempts: 8,
  webhookRetryMs: 5000,
  meshWorkers: 2,
  meshQueue: 200,
  meshMs: 300_000,
  meshBytes: 256 * 2 ** 20,
  uploadBytes: 2 * 2 ** 30,
  signInsPerMinute: 20,
  openProposals: 20,
  cacheBytes: 256 * 2 ** 20,
};

export type ServerLimits = typeof defaultServerLimits;
