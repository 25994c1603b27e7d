import { DAMAGED_REPOSITORIES } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  NEXT_PAGE,
  named,
  nullable,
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
    parts: array(
      object({
        uri: described('The address of its model, with its name after the `#`.', STRING),
        name: described('The `name` of its scene nodes.', STRING),
        title: STRING,
        type: described('Either `PRODUCT`, or the IFC type.', STRING),
        matches: described(
          'Properties that have the words.',
          array(object({ group: STRING, name: STRING, value: STRING })),
        ),
      }),
    ),
    nextParts: described(
      'The `partsFrom` of the next page of parts, or null on the last.',
      nullable(INTEGER),
    ),
    indexing: optional(
      described('Some parts may be missing, because their models are still being read.', literal(true)),
    ),
    damaged: optional(DAMAGED_REPOSITORIES),
  }),
);
export type SearchResults = TypeOf<typeof SEARCH_RESULTS>;
