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

const VALUE = nullable(NUMBER);
const MEASURE = { value: NUMBER, unit: nullable(STRING) };
const QUANTITY = named('Quantity', object(MEASURE));
const SIZES = array(object({ name: STRING, ...MEASURE }));

const FEATURE = {
  feature: described("The file's name for the feature, or else what it consists of.", nullable(STRING)),
  faces: described('The addresses of the faces.', STRINGS),
  edges: STRINGS,
  otherItems: STRINGS,
  product: nullable(STRING),
  occurrence: described('This is null if the entry holds wherever its product is used.', nullable(STRINGS)),
};
const ENTRY = { uri: STRING, text: described('The entry as an engineer would say it.', STRING), ...FEATURE };
const MODIFIED_DATUM = { name: STRING, modifiers: STRINGS, sizes: SIZES };

const TOLERANCE = named(
  'Tolerance',
  object({
    type: STRING,
    name: STRING,
    magnitude: VALUE,
    unit: nullable(STRING),
    datums: described('The letters of the datums, the primary one first.', STRINGS),
    datumReferences: array(object({ ...MODIFIED_DATUM, members: array(object(MODIFIED_DATUM)) })),
    modifiers: STRINGS,
    zone: nullable(
      object({
        form: STRING,
        projectedLength: nullable(QUANTITY),
        projectedOffset: nullable(QUANTITY),
        runoutAngle: nullable(QUANTITY),
      }),
    ),
    per: nullable(object({ form: STRING, size: QUANTITY, secondSize: nullable(QUANTITY) })),
    displacement: nullable(QUANTITY),
    maximum: nullable(QUANTITY),
    segmentAbove: described(
      'In a composite frame, this is the `uri` of the tolerance above.',
      nullable(STRING),
    ),
    ...ENTRY,
  }),
);

const DIMENSION = named(
  'Dimension',
  object({
    type: STRING,
    name: STRING,
    nominal: VALUE,
    lower: described('The signed deviation of the least value from the nominal one.', VALUE),
    upper: described('The signed deviation of the greatest value from the nominal one.', VALUE),
    minimum: VALUE,
    maximum: VALUE,
    unit: nullable(STRING),
    fit: nullable(STRING),
    modifiers: STRINGS,
    direction: nullable(array(NUMBER)),
    to: nullable(object(FEATURE)),
    ...ENTRY,
  }),
);

const DATUM = named(
  'Datum',
  object({
    letter: STRING,
    targets: array(object({ name: STRING, form: STRING, sizes: SIZES, ...ENTRY })),
    ...ENTRY,
  }),
);

export const TOLERANCE_LIST = named(
  'ToleranceList',
  object({
    tolerances: array(TOLERANCE),
    dimensions: array(DIMENSION),
    datums: array(DATUM),
    notes: array(object(ENTRY)),
    diagnostics: DIAGNOSTICS,
  }),
);
