import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import { MAP_REFERENCE } from '../../http/schemas/map-reference.ts';
import {
  array,
  BOOLEAN,
  described,
  dictionary,
  INTEGER,
  literal,
  MESSAGE,
  NULL,
  NUMBER,
  named,
  nullable,
  object,
  optional,
  pair,
  STRING,
  STRINGS,
  type TypeOf,
  triple,
  union,
} from '../../http/schemas/schema.ts';

const SINGLE_VALUE = union(STRING, NUMBER, BOOLEAN, NULL);
const PROPERTY_VALUE = named('PropertyValue', union(SINGLE_VALUE, array(SINGLE_VALUE)));
const NAME = described('The `name` of its scene nodes.', STRING);
const TYPE = described('Either `PRODUCT`, or the IFC type.', STRING);

const GROUP = named(
  'PropertyGroup',
  object({
    name: described(
      'Such as `Identity`, `Material` or `Location`, or that of a property or quantity set.',
      STRING,
    ),
    values: described('As the file states them.', dictionary(PROPERTY_VALUE)),
    units: optional(described('The symbol of the unit of each value that has one.', dictionary(STRING))),
    inherited: optional(described("The names of the values that come from the object's type.", STRINGS)),
  }),
);

export const PROPERTIES = named(
  'Properties',
  object({
    name: NAME,
    title: STRING,
    type: TYPE,
    file: described('The address of the file that holds it.', STRING),
    volume: described(
      'In cubic millimetres, with all that it holds. It is null if nothing is closed.',
      nullable(NUMBER),
    ),
    area: described('In square millimetres.', nullable(NUMBER)),
    bounds: described('The least and the greatest corner, in millimetres.', nullable(pair(triple(NUMBER)))),
    size: described('The lengths of `bounds` along x, y and z.', nullable(triple(NUMBER))),
    count: described('How often the whole model has it.', INTEGER),
    usedIn: described(
      'The assemblies that have it as a component, or the IFC object that holds it.',
      array(object({ name: NAME, title: STRING, count: INTEGER })),
    ),
    release: object({
      state: literal('none', 'unbound', 'released', 'withdrawn', 'unverified'),
      reason: optional(MESSAGE),
      uri: optional(described('The file that releases it, or an assembly that it is in.', STRING)),
    }),
    mapReference: optional(MAP_REFERENCE),
    groups: array(GROUP),
    diagnostics: described('These name whatever the measures leave out.', DIAGNOSTICS),
  }),
);
export type Properties = TypeOf<typeof PROPERTIES>;

export const PARTS_LIST = named(
  'PartsList',
  object({
    parts: array(
      object({
        name: described(
          'The scene name of the part, or of the first of the IFC objects that are counted together.',
          STRING,
        ),
        title: STRING,
        count: INTEGER,
        type: TYPE,
        number: optional(STRING),
        revision: optional(STRING),
        description: optional(STRING),
        material: optional(STRING),
        storey: optional(
          described('Where the IFC objects are. Several storeys each have their count.', STRING),
        ),
      }),
    ),
    diagnostics: DIAGNOSTICS,
  }),
);
export type PartsList = TypeOf<typeof PARTS_LIST>;

export const PROPERTY_NAMES = named(
  'PropertyNames',
  object({
    properties: array(
      object({
        group: STRING,
        name: STRING,
        count: described('The parts or objects that have it.', INTEGER),
      }),
    ),
    diagnostics: DIAGNOSTICS,
  }),
);
export type PropertyNames = TypeOf<typeof PROPERTY_NAMES>;

export const PROPERTY_VALUES = named(
  'PropertyValues',
  object({
    values: described(
      'By the scene name of each part or object that has the property.',
      dictionary(PROPERTY_VALUE),
    ),
    units: described('By scene name, the unit of each value that has one.', dictionary(STRING)),
    diagnostics: DIAGNOSTICS,
  }),
);
export type PropertyValues = TypeOf<typeof PROPERTY_VALUES>;
