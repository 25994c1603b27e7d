import { describe, expect, test } from 'vitest';
import { Shape } from '../../../model/express/shape.ts';
import { positionOf } from '../../../model/graph/attributes.ts';
import { IFC_ENTITIES } from '../../../model/graph/entities/ifc.ts';
import { ISO_14649_ENTITIES } from '../../../model/graph/entities/iso14649.ts';
import { PMI_ENTITIES } from '../../../model/graph/entities/pmi.ts';
import { PRESENTATION_ENTITIES } from '../../../model/graph/entities/presentation.ts';
import { STEP_ENTITIES } from '../../../model/graph/entities/step.ts';
import { entitiesIn, STEP_SCHEMAS } from '../../support/published-schemas.ts';

/**
 * Subtypes in which another supertype's attributes come first, and which the tables leave out. Whoever needs to
 * read one adds it to its table and takes it from here.
 */
const NOT_LISTED = [
  // The schemas disagree on the order of these two's supertypes.
  /^(DOCUMENT_FILE|INSTANCED_FEATURE)$/,
  // Kinematics, assembly constraints and electronic components.
  /_PAIR($|_WITH_|_RANGE)|^PAIR_REPRESENTATION_|_ASSEMBLY_CONSTRAINT|_JOINT$|^MATED_PART_|^CONNECTION_ZONE_/,
  /ARRAY_|^(ASSEMBLY|INTERFACED)_GROUP_COMPONENT|^(ASSEMBLY|PHYSICAL|THERMAL)_COMPONENT$|^COMPONENT_DEFINITION$/,
  // Rules, characteristics and data quality.
  /_VARIABLE$|_CHAINING_RULE_|^ATTRIBUTE_ASSERTION$|^(EVALUATED|RANGE)_CHARACTERISTIC|^SHAPE_DATA_QUALITY_/,
  // Configurations, changes and documents.
  /^PRODUCT_(CLASS|IDENTIFICATION|SPECIFICATION)$|^(ADD|CHANGE|DELETE|MODIFY)_ELEMENT$|^PARTIAL_DOCUMENT_/,
  /^PRODUCT_DEFINITION_(RESOURCE$|REFERENCE_WITH_)|^CHARACTERIZED_REPRESENTATION$|^REP_ITEM_GROUP$/,
  // Drafting and composites.
  /^EXTERNALLY_DEFINED_(HATCH_STYLE|TILE_STYLE|DIMENSION_DEFINITION)$|^USER_DEFINED_CURVE_FONT$/,
  /^(DIMENSION_TEXT_ASSOCIATIVITY|ANGLE_DIRECTION_REFERENCE|MIN_AND_MAJOR_PLY_ORIENTATION_BASIS)$/,
  /^((EXTERNALLY|USER)_DEFINED_(MARKER|TERMINATOR_SYMBOL)|KNOWN_SOURCE|VECTOR_STYLE)$/,
  // Transformations that place no occurrence.
  /^(CARTESIAN_TRANSFORMATION_OPERATOR_2D|KINEMATIC_FRAME_BASED_TRANSFORMATION)$/,
  // Units of quantities that are not read, such as force.
  /^SI_(?!FREQUENCY_)\w+_UNIT$/,
  // Dates that are items of a representation.
  /^DATE_(TIME_)?REPRESENTATION_ITEM$/,
  // IFC4X3 has moved their first attribute to a supertype, which leaves each where it was.
  /^IFC(LOCAL|LINEAR)PLACEMENT$/,
  // IFC4X3 has renamed their second attribute.
  /^IFC((SIMPLE|COMPLEX)?PROPERTY|PROPERTY\w+VALUE)$/,
  // Parts of tools, and probing that is not run.
  /^(MACHINING_CUTTING_COMPONENT|TOOL_(LENGTH_|RADIUS_)?PROBING|WORKPIECE_COMPLETE_PROBING)$/,
];

/** Describes each listed attribute that the tables place elsewhere than the schema does, in an instance of `entity`. */
function misplaced(table, entity) {
  const wrong = [];
  if (NOT_LISTED.some((pattern) => pattern.test(entity.name))) return wrong;
  const [simple] = new Shape([entity], false).records;
  for (const owner of entity.lineage) {
    const [own] = new Shape([owner], true).records;
    for (const name of table[owner.name]?.attributes ?? []) {
      const isIt = ({ origin }) => origin.owner === owner && origin.declaration.name === name.toUpperCase();
      const attribute = `${owner.name}.${name}`;
      if (positionOf(attribute, entity.name, false).parameter !== simple.findIndex(isIt))
        wrong.push(`${attribute} in a simple ${entity.name}`);
      if (owner === entity && positionOf(attribute, entity.name, true).parameter !== own.findIndex(isIt))
        wrong.push(`${attribute} in a complex instance`);
    }
  }
  return wrong;
}

describe.each([
  ['STEP', { ...STEP_ENTITIES, ...PRESENTATION_ENTITIES, ...PMI_ENTITIES }, STEP_SCHEMAS],
  ['IFC', IFC_ENTITIES, ['IFC4', 'IFC4X3']],
  ['ISO 14649', ISO_14649_ENTITIES, ['iso14649_combined_schema']],
])('the table of %s entities', (_name, table, files) => {
  const schemas = new Map(files.map((file) => [file, entitiesIn(file)]));

  test('names only entities that a schema declares', () => {
    const declared = new Set([...schemas.values()].flat().map(({ name }) => name));
    expect(Object.keys(table).filter((name) => !declared.has(name))).toEqual([]);
  });

  test.each(files)('finds each attribute where %s has it, in its subtypes too', (file) => {
    expect(schemas.get(file).flatMap((entity) => misplaced(table, entity))).toEqual([]);
  });
});
