import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import { described, named, object, STRING, STRINGS, type TypeOf } from '../../http/schemas/schema.ts';

export const FEDERATION = named(
  'Federation',
  object({
    uri: STRING,
    commit: STRING,
    proposal: PROPOSAL_MADE,
    files: described("The models' addresses, in order.", STRINGS),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Federation = TypeOf<typeof FEDERATION>;
