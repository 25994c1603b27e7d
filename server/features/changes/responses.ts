import { FINDING_FIELDS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  MESSAGE,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const UPLOADED = named(
  'Uploaded',
  object({
    id: STRING,
    size: INTEGER,
    isArchive: BOOLEAN,
    otherFormat: optional(
      described('For a model in a format that is not read: which it is, and what to export instead.', STRING),
    ),
    model: described(
      'This is null for a file that is no model. One that cannot be read has only diagnostics.',
      nullable(
        object({
          instances: optional(INTEGER),
          anchors: optional(INTEGER),
          occurrences: optional(INTEGER),
          storeys: optional(INTEGER),
          facilityParts: optional(INTEGER),
          diagnostics: array(object({ ...FINDING_FIELDS, uri: optional(STRING) })),
        }),
      ),
    ),
  }),
);
export type Uploaded = TypeOf<typeof UPLOADED>;

export const UPLOAD_LIST = named('UploadList', object({ uploads: array(UPLOADED) }));

export const COMMITTED = named(
  'Committed',
  object({
    commit: described('This is null if nothing differed.', nullable(STRING)),
    proposal: optional(described('The number of the proposal, if one was made.', INTEGER)),
    paths: STRINGS,
    notes: described('What splitting, exposing and releasing did, in sentences.', array(MESSAGE)),
    diagnostics: array(object({ ...FINDING_FIELDS, path: STRING })),
  }),
);
export type Committed = TypeOf<typeof COMMITTED>;
