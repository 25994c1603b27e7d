import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { DAMAGED_REPOSITORIES } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const BACKLINK = named(
  'Backlink',
  object({
    uri: described('The file that has the link.', STRING),
    anchor: described('This is null for a link to the whole file.', nullable(STRING)),
    kind: STRING,
    line: INTEGER,
    orphan: described('Whether that file ties instances together but belongs to no population.', BOOLEAN),
  }),
);

export const BACKLINK_LIST = named(
  'BacklinkList',
  object({ backlinks: array(BACKLINK), damaged: optional(DAMAGED_REPOSITORIES) }),
);
export type BacklinkList = TypeOf<typeof BACKLINK_LIST>;

export const ADOPTED = named(
  'Adopted',
  object({
    added: STRINGS,
    commit: described('This is null if nothing was committed.', nullable(STRING)),
    proposal: PROPOSAL_MADE,
  }),
);
