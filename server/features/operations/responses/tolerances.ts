import { DIAGNOSTICS } from '../../../http/schemas/diagnostic.ts';
import {
  array,
  described,
  NUMBER,
  named,
  nullable,
  object,
  STRING,
  STRINGS,
} from '../../../http/schemas/schema.ts';

const TOLERANCE = named(
  'Tolerance',
  object({
    type: STRING,
    name: STRING,
    magnitude: nullable(NUMBER),
    unit: nullable(STRING),
    product: nullable(STRING),
    occurrence: described(
      'This is null if the tolerance holds wherever its product is used.',
      nullable(STRINGS),
    ),
  }),
);

export const TOLERANCE_LIST = named(
  'ToleranceList',
  object({ tolerances: array(TOLERANCE), diagnostics: DIAGNOSTICS }),
);
