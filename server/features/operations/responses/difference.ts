import { DIAGNOSTICS } from '../../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  named,
  object,
  pair,
  STRING,
  STRINGS,
  type TypeOf,
} from '../../../http/schemas/schema.ts';

const PRODUCTS = array(named('DifferingProduct', object({ name: STRING, title: STRING, type: STRING })));

export const DIFFERENCE = named(
  'Difference',
  object({
    same: described('This is false too if a file is damaged or out of reach.', BOOLEAN),
    complete: described('Whether both models were read whole.', BOOLEAN),
    instances: described('How many there are before and after.', pair(INTEGER)),
    products: described(
      'Products, or IFC objects.',
      object({ added: PRODUCTS, removed: PRODUCTS, moved: PRODUCTS, changed: PRODUCTS }),
    ),
    anchors: object({ added: STRINGS, removed: STRINGS, retargeted: STRINGS, changed: STRINGS }),
    other: described('Whether instances differ that belong to no product.', BOOLEAN),
    header: described('The header fields that differ.', STRINGS),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Difference = TypeOf<typeof DIFFERENCE>;
