/**
 * Says where in an instance a named attribute stands, without a schema.
 *
 * The tables in `entities/` give each entity's supertypes and its own attributes, in the schema's order. A
 * supertype that adds no attribute is left out. The last attributes of an entity may be left out too, unless
 * the tables list a subtype of it. A subtype needs no entry if it only adds attributes at the end, which is
 * the usual case. It needs one if another supertype's attributes come first, as in MEASURE_REPRESENTATION_ITEM.
 *
 * To read a new attribute, add its entity to a table. A corpus test compares the tables with the schemas,
 * and names the rare subtypes, such as kinematic pairs, that would need an entry before they could be read.
 */
import { IFC_ENTITIES } from './entities/ifc.ts';
import { ISO_14649_ENTITIES } from './entities/iso14649.ts';
import { MACHINING_EXTENSIONS } from './entities/machining-extensions.ts';
import { PMI_ENTITIES } from './entities/pmi.ts';
import { PRESENTATION_ENTITIES } from './entities/presentation.ts';
import { STEP_ENTITIES } from './entities/step.ts';

const ENTITIES = {
  ...STEP_ENTITIES,
  ...PRESENTATION_ENTITIES,
  ...PMI_ENTITIES,
  ...IFC_ENTITIES,
  ...ISO_14649_ENTITIES,
  ...MACHINING_EXTENSIONS,
};

type Entities = typeof ENTITIES;
type EntityName = keyof Entities;
type Listed<Entry, Key extends string> =
  Entry extends Record<Key, readonly (infer Name extends string)[]> ? Name : never;
type NamesIn<Entity> = Entity extends EntityName
  ? Listed<Entities[Entity], 'attributes'> | NamesIn<Listed<Entities[Entity], 'supertypes'>>
  : never;

/** An entity and one of its own or inherited attributes, such as `'PRODUCT_DEFINITION.formation'`. */
export type AttributeName = { [Entity in EntityName]: `${Entity}.${NamesIn<Entity>}` }[EntityName];

/** Where an attribute's value stands. Both numbers count from 0. */
export interface AttributePosition {
  /** A simple instance has one record. A complex instance has a record for each of its entities. */
  record: number;
  parameter: number;
}

interface Entry {
  supertypes?: readonly EntityName[];
  attributes?: readonly string[];
}

interface Declaration {
  entity: EntityName;
  /** Its position among the attributes that this entity itself declares. */
  own: number;
  /** Its position in a simple instance of each listed entity that has it. */
  positions: Map<string, number>;
}

/** Each attribute's declaration, and its position in a simple instance of the entity that it is named by. */
const ATTRIBUTES = indexAttributes(ENTITIES);

/**
 * Finds an attribute in an instance whose type is `type`, which for a complex instance is its entities joined
 * by `+`. The result is undefined if a complex instance lacks the entity. A simple instance whose type is not
 * in the tables is taken to be of a subtype, so a caller that is unsure of the type must test it first.
 */
export function positionOf(
  attribute: AttributeName,
  type: string,
  isComplex: boolean,
): AttributePosition | undefined {
  const { declaration, position } = ATTRIBUTES.get(attribute) as IndexedAttribute;
  if (!isComplex) return { record: 0, parameter: declaration.positions.get(type) ?? position };
  const record = type.split('+').indexOf(declaration.entity);
  return record < 0 ? undefined : { record, parameter: declaration.own };
}

/** The name of a parameter of a simple instance, counted from 0. It is undefined unless the tables list it. */
export function attributeAt(type: string, parameter: number): string | undefined {
  const found = [...ATTRIBUTES].find(
    ([name, { position }]) => position === parameter && name.startsWith(`${type}.`),
  );
  return found?.[0].slice(type.length + 1);
}

interface IndexedAttribute {
  declaration: Declaration;
  position: number;
}

function indexAttributes(entities: Record<EntityName, Entry>): Map<string, IndexedAttribute> {
  // Part 21 writes the supertypes' attributes first, and those of a shared supertype only once.
  const lineageOf = (entity: EntityName): EntityName[] => [
    ...new Set([...(entities[entity].supertypes ?? []).flatMap(lineageOf), entity]),
  ];
  const declarations = new Map<string, Declaration>();
  const index = new Map<string, IndexedAttribute>();
  for (const type of Object.keys(entities) as EntityName[]) {
    let position = 0;
    for (const entity of lineageOf(type))
      for (const [own, name] of (entities[entity].attributes ?? []).entries()) {
        const declaration = declarations.get(`${entity}.${name}`) ?? { entity, own, positions: new Map() };
        declarations.set(`${entity}.${name}`, declaration);
        declaration.positions.set(type, position);
        index.set(`${type}.${name}`, { declaration, position: position++ });
      }
  }
  return index;
}
