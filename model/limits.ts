const MiB = 2 ** 20;
const GiB = 2 ** 30;

/** Bounds on what one operation reads. `docs/limits.md` explains each. */
export const defaultLimits = {
  fileBytes: 16 * GiB,
  statementBytes: 512 * MiB,
  structureBytes: 128 * MiB,
  graphBytes: 3 * GiB,
  nesting: 64,
  interfaceEntries: 2_000_000,
  interfaceBytes: 512 * MiB,
  names: 2_000_000,
  diagnosticsPerCode: 50,
  expansionRatio: 200,
  expansionFloorBytes: 64 * MiB,
  archiveMembers: 200_000,
  archiveNesting: 4,
  populationFiles: 200_000,
  forwards: 100_000,
  remoteBytes: 4 * GiB,
  remoteIdleMs: 15_000,
  remoteTotalMs: 600_000,
  remoteTotalBytes: 16 * GiB,
  remoteDeadlineMs: 30_000,
  remoteBytesPerSecond: 256 * 1024,
  remotePerHost: 6,
  remoteAttempts: 3,
  remoteCacheBytes: 2 * GiB,
  redirects: 10,
  signatures: 32,
  sceneNodes: 200_000,
  sceneDepth: 200,
  scriptSourceBytes: 4 * MiB,
  schemaBytes: 8 * MiB,
  schemaNesting: 200,
  ruleSteps: 100_000_000,
  ruleDepth: 400,
  ruleInstances: 3_000_000,
  rulesMs: 300_000,
  workplanSteps: 100_000,
  workplanMoves: 2_000_000,
  stepPasses: 1000,
  xmlBytes: 512 * MiB,
  xmlNesting: 500,
};

export type Limits = typeof defaultLimits;

/** The closing sentence of every message about a limit. */
export function raiseLimit(name: string): string {
  return `If that is intended, raise it with --limit ${name}=N.`;
}
