/** The answers that the Git LFS protocol lays down. */
import {
  array,
  INTEGER,
  literal,
  object,
  optional,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const OBJECT = object({ oid: STRING, size: INTEGER });

const ACTION = optional(object({ href: STRING }));

const BATCH_ENTRY = object({
  oid: STRING,
  size: INTEGER,
  actions: optional(object({ download: ACTION, upload: ACTION, verify: ACTION })),
  error: optional(object({ code: INTEGER, message: STRING })),
});
export type BatchEntry = TypeOf<typeof BATCH_ENTRY>;

export const BATCH_ANSWER = object({
  transfer: literal('basic'),
  hash_algo: literal('sha256'),
  objects: array(BATCH_ENTRY),
});
export type BatchAnswer = TypeOf<typeof BATCH_ANSWER>;

const LOCK = object({ id: STRING, path: STRING, locked_at: TIME, owner: object({ name: STRING }) });
export type LockSummary = TypeOf<typeof LOCK>;

export const ONE_LOCK = object({ lock: LOCK });
export const LOCK_PAGE = object({ locks: array(LOCK), next_cursor: optional(STRING) });
export const LOCKS_BY_HOLDER = object({
  ours: array(LOCK),
  theirs: array(LOCK),
  next_cursor: optional(STRING),
});
