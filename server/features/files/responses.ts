import {
  array,
  described,
  dictionary,
  INTEGER,
  MESSAGE,
  NEXT_PAGE,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../http/schemas/schema.ts';
import { INSTANCE } from '../../http/schemas/value.ts';

export const INSTANCE_PAGE = named(
  'InstancePage',
  object({
    total: INTEGER,
    types: described('How many instances each type has.', dictionary(INTEGER)),
    instances: array(INSTANCE),
    next: NEXT_PAGE,
  }),
);

export const REFERENCE_PAGE = named(
  'ReferencePage',
  object({
    references: array(
      object({
        id: STRING,
        uri: described('This is null where the 2013 draft binds a value.', nullable(STRING)),
        state: described('Either `resolved`, or the reason why it is not.', STRING),
        message: optional(MESSAGE),
      }),
    ),
    next: NEXT_PAGE,
  }),
);

export const SOURCE_PAGE = named('SourcePage', object({ lines: STRINGS, next: NEXT_PAGE }));
export type SourcePage = TypeOf<typeof SOURCE_PAGE>;
