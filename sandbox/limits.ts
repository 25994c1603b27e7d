export const defaultScriptLimits = {
  /** The script's own time. What the host spends reading for it is not counted. */
  scriptMs: 2000,
  scriptMemoryMb: 64,
  scriptReads: 10_000,
  scriptEntries: 100_000,
  scriptReadChars: 64_000_000,
  scriptResultChars: 4_000_000,
  scriptLogChars: 65_536,
  scriptProcesses: 2,
  /** How many calls one user may have waiting. */
  scriptQueue: 100,
  scriptQueueTotal: 1000,
};

export type ScriptLimits = typeof defaultScriptLimits;
