/** The stable codes of errors. `docs/errors.md` says what each means, and a test holds it to these lists. */

/** Why an address does not lead to an instance or a value. */
export const LINK_CODES = [
  'no-fragment',
  'no-file',
  'no-anchor',
  'no-instance',
  'open',
  'loop',
  'wrong-kind',
  'unreachable',
  'refused',
] as const;

const READING_CODES = [
  'bad-argument',
  'unreadable',
  'incomplete',
  'changed',
  'not-a-file',
  'unknown-encoding',
  'damaged-archive',
  'unsupported-archive',
  'digest-mismatch',
  'no-schema',
  'bad-schema',
  'not-in-schema',
  'unsupported',
  'unmeshable',
  'no-face',
  'unconvertible',
  'not-federable',
  'limit',
] as const;

const WRITING_CODES = [
  'not-local',
  'not-plain',
  'not-a-folder',
  'not-a-fragment',
  'not-a-split',
  'piece-of-model',
  'wrong-piece',
  'not-mergeable',
  'git-refused',
  'not-an-interface',
  'nothing-to-expose',
  'nothing-to-release',
  'same-file',
  'signed',
  'digest-circle',
  'not-an-assembly',
  'not-placeable',
  'bad-axes',
  'bad-key',
  'bad-certificate',
  'invalid-value',
  'invalid-change',
] as const;

const SCRIPT_CODES = [
  'not-a-script',
  'not-utf-8',
  'script-syntax',
  'script-failed',
  'no-sandbox',
  'no-workplan',
  'stopped',
  'no-gcode',
  'no-correction',
] as const;

const HOSTING_CODES = [
  'invalid-name',
  'invalid-schedule',
  'exists',
  'conflict',
  'archived',
  'over-quota',
  'wrong-content',
  'working-tree-encoding',
  'no-user',
  'last-owner',
  'last-admin',
  'owns-repositories',
  'disabled',
] as const;

/** An operator meets these when starting a server, or when backing up, restoring or moving its data. */
export const INSTALLATION_CODES = [
  'bad-setting',
  'bad-credentials',
  'cannot-listen',
  'no-node',
  'catalog',
  'no-hook',
  'no-data',
  'bad-format',
  'newer-format',
  'unfinished',
  'in-use',
  'damaged-object',
  'nothing-to-move',
  'wrong-places',
  'wrong-catalog',
  'wrong-bucket',
] as const;

export const FAILURE_CODES = [
  ...LINK_CODES,
  ...READING_CODES,
  ...WRITING_CODES,
  ...SCRIPT_CODES,
  ...HOSTING_CODES,
  ...INSTALLATION_CODES,
] as const;
/** A server that meets an outage while it starts reports that as a failure with the same code. */
export type FailureCode = (typeof FAILURE_CODES)[number] | OutageCode;

export const OUTAGE_CODES = ['busy', 'disk-full', 'no-database', 'no-blob-store', 'no-mesher'] as const;
export type OutageCode = (typeof OUTAGE_CODES)[number];
