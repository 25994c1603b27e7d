import { DAMAGED_REPOSITORIES } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  literal,
  NEXT_PAGE,
  named,
  object,
  optional,
  STRING,
  type TypeOf,
} from '../../http/schemas/schema.ts';

export const SEARCH_RESULTS = named(
  'SearchResults',
  object({
    repos: array(object({ owner: STRING, name: STRING, public: BOOLEAN })),
    files: array(
      object({
        uri: STRING,
        matches: array(
          object({ kind: literal('path', 'product', 'anchor', 'tag'), name: STRING, term: STRING }),
        ),
      }),
    ),
    next: NEXT_PAGE,
    damaged: optional(DAMAGED_REPOSITORIES),
  }),
);
export type SearchResults = TypeOf<typeof SEARCH_RESULTS>;
