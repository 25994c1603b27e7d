import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  named,
  nullable,
  object,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const STORAGE = named(
  'Storage',
  object({
    owner: STRING,
    usedBytes: INTEGER,
    quotaBytes: described('This is null if there is no limit.', nullable(INTEGER)),
    isDefault: described(
      "Whether the server's own limit applies, and not one that an admin has set.",
      BOOLEAN,
    ),
    repositories: described(
      'This is empty for anyone but an owner. Deleted repositories count until they are erased.',
      array(
        object({
          name: STRING,
          gitBytes: INTEGER,
          largeFileBytes: INTEGER,
          eraseAt: described('If it is deleted, until when that can be undone.', nullable(TIME)),
        }),
      ),
    ),
  }),
);
export type Storage = TypeOf<typeof STORAGE>;
