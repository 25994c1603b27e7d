import { DIAGNOSTICS } from '../../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  dictionary,
  INTEGER,
  NULL,
  NUMBER,
  named,
  object,
  pair,
  STRING,
  STRINGS,
  type TypeOf,
  union,
} from '../../../http/schemas/schema.ts';

const NAMED = { name: STRING, title: STRING, type: STRING };
const DETAIL_VALUE = named('DetailValue', union(STRING, NUMBER, BOOLEAN, NULL, array(NUMBER)));
const DETAILS = array(named('Detail', object({ what: STRING, before: DETAIL_VALUE, after: DETAIL_VALUE })));
const DETAILED = { ...NAMED, details: DETAILS };
const PRODUCTS = array(named('DifferingProduct', object(NAMED)));
const CHANGED = array(named('ChangedProduct', object(DETAILED)));
const MOVED = array(
  named(
    'MovedProduct',
    object({
      ...DETAILED,
      occurrence: described('The anchor of the occurrence that moved.', STRING),
      distance: described('In millimetres.', NUMBER),
      angle: described('In degrees.', NUMBER),
    }),
  ),
);

export const DIFFERENCE = named(
  'Difference',
  object({
    same: described('This is false too if a file is damaged or out of reach.', BOOLEAN),
    complete: described('Whether both models were read whole.', BOOLEAN),
    instances: described('How many there are before and after.', pair(INTEGER)),
    products: described(
      'Products, or IFC objects.',
      object({ added: PRODUCTS, removed: PRODUCTS, renamed: CHANGED, moved: MOVED, changed: CHANGED }),
    ),
    occurrences: described(
      'The occurrences that only one model has, and the IFC objects that a moved one has carried along.',
      object({ added: STRINGS, removed: STRINGS, carried: STRINGS }),
    ),
    partsList: described(
      'The parts, or IFC types, of which the model has another number.',
      array(object({ name: STRING, title: STRING, before: INTEGER, after: INTEGER })),
    ),
    anchors: object({ added: STRINGS, removed: STRINGS, retargeted: STRINGS, changed: STRINGS }),
    other: described('Whether instances differ that belong to no product.', BOOLEAN),
    others: described(
      'Those instances, counted by type, with the values that differ.',
      array(object({ type: STRING, added: INTEGER, removed: INTEGER, changed: INTEGER, details: DETAILS })),
    ),
    header: described('The header fields that differ.', STRINGS),
    aliases: described(
      'By the name that the second model alone gives a thing, its name here, where the two differ.',
      dictionary(STRING),
    ),
    tolerance: described('In millimetres, how far a length may differ and be the same.', NUMBER),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Difference = TypeOf<typeof DIFFERENCE>;
