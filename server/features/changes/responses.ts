import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { COMMIT_FAULT, FINDING_FIELDS } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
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

const EARLIER_WAY = named(
  'EarlierWay',
  object({
    as: literal('split', 'expose', 'checkin'),
    into: described("A split model's folder, an interface file, or for a check-in `FOLDER#ANCHOR`.", STRING),
    keep: described('Whether the upload itself is committed too.', BOOLEAN),
    sameName: described('This is false if the earlier upload had another version in its name.', BOOLEAN),
  }),
);
export type EarlierWay = TypeOf<typeof EARLIER_WAY>;

const EARLIER_WAYS = object({
  path: STRING,
  ways: described('What was done with earlier revisions, the likeliest first.', array(EARLIER_WAY)),
  isSure: described('Whether the first way can be taken without asking.', BOOLEAN),
});
export type EarlierWays = TypeOf<typeof EARLIER_WAYS>;

export const UPLOAD_WAYS = named('UploadWays', object({ files: array(EARLIER_WAYS) }));

export const COMMITTED = named(
  'Committed',
  object({
    commit: described('This is null if nothing differed, and for a dry run.', nullable(STRING)),
    proposal: PROPOSAL_MADE,
    paths: STRINGS,
    relinked: optional(
      described('After a move or a removal, the files whose links were rewritten.', STRINGS),
    ),
    faults: optional(described('For a dry run, what the commit would break.', array(COMMIT_FAULT))),
    notes: described('What splitting, exposing and releasing did, in sentences.', array(MESSAGE)),
    diagnostics: array(object({ ...FINDING_FIELDS, path: STRING })),
  }),
);
export type Committed = TypeOf<typeof COMMITTED>;
