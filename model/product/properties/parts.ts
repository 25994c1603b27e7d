/** What a STEP model says of a product: its identity, its material, and the properties that its designer has added. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, parametersOf, spellingAt, stringAt } from '../../graph/records.ts';
import { measureOf, unitElements } from '../../graph/units.ts';
import { type UsersOf, usersBy } from '../../graph/users.ts';
import { itemsOf } from '../assembly.ts';
import { mainOf, type Product } from '../products.ts';
import {
  groupOf,
  IDENTITY_GROUP,
  MATERIAL_GROUP,
  type PropertyGroup,
  type Statement,
  statementsOf,
  valueSpelled,
} from './groups.ts';
import { derivedSymbol, unitSymbol } from './unit-symbols.ts';

const PROPERTY = /^(PROPERTY_DEFINITION|MATERIAL_PROPERTY)$/;
const DESIGNATION = /^MATERIAL_DESIGNATION(_WITH_\w+)?$/;
const MAKE_FROM = /^MAKE_FROM_USAGE_OPTION$/;
/** The entities by which anything but its identity is said of a product. */
export const ABOUT_PARTS = new RegExp(
  [PROPERTY, DESIGNATION, MAKE_FROM].map(({ source }) => source).join('|'),
);

/** What exporters write where the designer has given nothing. */
const UNSTATED = /^(none|any|unknown|not[ _]specified|\/null)$/i;
/** These are for the program that reads the file. */
const FOR_PROGRAMS = /validation.property$|^(document property|external definition)$/i;
/** These say what kind of property it is, and not which. */
const KIND = /^((user.defined|material|part|general).(attribute|propert(y|ies)))?$/i;
/** The names under which CAD systems state the material as an ordinary property. */
const MATERIAL_NAMES: [name: string, pattern: RegExp][] = [
  ['Name', /^(ptc_|sw-|nx_)?material([ _]?name)?$/i],
  ['Density', /^(pro_mp_|sw-|mass )?density( of part| measure)?$/i],
  ['Mass', /^(pro_mp_|sw-)?(mass|weight)( measure)?$/i],
];

export class PartProperties {
  readonly #graph: InstanceGraph;
  readonly #propertiesOf: UsersOf;
  readonly #tiesOf: UsersOf;
  readonly #aspectsOf: UsersOf;
  readonly #designationsOf: UsersOf;
  readonly #optionsOf: UsersOf;

  constructor(graph: InstanceGraph) {
    this.#graph = graph;
    this.#propertiesOf = usersBy(graph, PROPERTY, 'PROPERTY_DEFINITION.definition');
    this.#tiesOf = usersBy(
      graph,
      /^(PROPERTY_DEFINITION|MATERIAL_PROPERTY)_REPRESENTATION$/,
      'PROPERTY_DEFINITION_REPRESENTATION.definition',
    );
    this.#aspectsOf = usersBy(graph, /^SHAPE_ASPECT$/, 'SHAPE_ASPECT.of_shape');
    this.#designationsOf = usersBy(graph, DESIGNATION, 'MATERIAL_DESIGNATION.definitions');
    this.#optionsOf = usersBy(
      graph,
      MAKE_FROM,
      'PRODUCT_DEFINITION_RELATIONSHIP.relating_product_definition',
    );
  }

  of(product: Product): PropertyGroup[] {
    const graph = this.#graph;
    const { node, formation, product: head, shapes } = mainOf(product);
    const own = this.#statementsOn([node, ...shapes]);
    const identity = statementsOf({
      Name: product.title,
      Number: product.id,
      Revision: stated(stringAt(graph, formation, 'PRODUCT_DEFINITION_FORMATION.id')),
      Description: stated(stringAt(graph, head, 'PRODUCT.description')),
    });
    // Each body of a part may have a material of its own.
    const bodies = this.#aspectsOf(shapes);
    const material = [
      ...own.material,
      ...this.#statementsOn(bodies).material,
      ...this.#designationsOf([node, ...shapes, ...bodies]).flatMap((designation) =>
        statementsOf({ Name: stated(stringAt(graph, designation, 'MATERIAL_DESIGNATION.name')) }),
      ),
      ...this.#optionsOf([node]).flatMap((option) => this.#madeFrom(option)),
    ];
    const implied = own.others.flatMap((statement) => {
      const name = materialName(statement.name);
      const isNews = name && statement.value !== '' && !material.some((each) => each.name === name);
      return isNews ? { ...statement, name } : [];
    });
    return [
      ...groupOf(IDENTITY_GROUP, identity),
      ...groupOf(MATERIAL_GROUP, [...material, ...implied]),
      ...groupOf(
        'Properties',
        own.others.sort((a, b) => a.name.localeCompare(b.name, 'en')),
      ),
    ];
  }

  /** Here the material is a product of its own. Its mass would be that of the stock, and not of the part. */
  #madeFrom(option: number): Statement[] {
    const graph = this.#graph;
    const stock = nodeAt(graph, option, 'PRODUCT_DEFINITION_RELATIONSHIP.related_product_definition');
    const product = nodeAt(
      graph,
      nodeAt(graph, stock, 'PRODUCT_DEFINITION.formation'),
      'PRODUCT_DEFINITION_FORMATION.of_product',
    );
    const [id, name] = [stringAt(graph, product, 'PRODUCT.id'), stringAt(graph, product, 'PRODUCT.name')].map(
      stated,
    ) as [string, string];
    return [
      ...statementsOf({ Name: name || id, Specification: name && id !== name ? id : '' }),
      ...this.#statementsOn([stock]).material.filter((each) => each.name !== 'Mass'),
    ];
  }

  #statementsOn(subjects: number[]): Record<'material' | 'others', Statement[]> {
    const graph = this.#graph;
    const [material, others] = [[] as Statement[], [] as Statement[]];
    for (const property of this.#propertiesOf(subjects)) {
      const label = stringAt(graph, property, 'PROPERTY_DEFINITION.name').trim();
      const description = stringAt(graph, property, 'PROPERTY_DEFINITION.description').trim();
      const isOfMaterial = /^material.property$/i.test(label) || graph.is(property, /^MATERIAL_PROPERTY$/);
      for (const tie of FOR_PROGRAMS.test(label) ? [] : this.#tiesOf([property])) {
        const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
        const heading = stringAt(graph, representation, 'REPRESENTATION.name').trim();
        const items = itemsOf(graph, representation);
        for (const item of items) {
          const value = quantityIn(graph, item);
          if (!value) continue;
          const own = stringAt(graph, item, 'REPRESENTATION_ITEM.name').trim();
          const names =
            items.length > 1 ? [own, label, heading, description] : [label, heading, own, description];
          const name = names.find((each) => !KIND.test(each)) ?? 'Property';
          if (!isOfMaterial) others.push({ name, ...value });
          else
            material.push(
              ...materialStatements(materialName(name) ?? materialName(description) ?? name, own, value),
            );
        }
      }
    }
    return { material, others };
  }
}

type Quantity = Pick<Statement, 'value' | 'unit'>;

/** The item that names a material has that name as its own, and a description as its value. */
function materialStatements(name: string, itemName: string, quantity: Quantity): Statement[] {
  if (name !== 'Name' || typeof quantity.value !== 'string') return [{ name, ...quantity }];
  const text = stated(quantity.value);
  const title = materialName(itemName) ? text : stated(itemName) || text;
  return statementsOf({ Name: title, Description: text === title ? '' : text });
}

function materialName(name: string): string | undefined {
  return MATERIAL_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

function stated(text: string): string {
  return UNSTATED.test(text.trim()) ? '' : text.trim();
}

/** Gives undefined for an item that is geometry, and no value. */
function quantityIn(graph: InstanceGraph, item: number): Quantity | undefined {
  if (graph.is(item, /^MEASURE_REPRESENTATION_ITEM$/))
    return {
      value: valueSpelled(spellingAt(graph, item, 'MEASURE_WITH_UNIT.value_component')),
      unit: symbolOf(graph, measureOf(graph, item).unit),
    };
  const type = graph
    .typeOf(item)
    .split('+')
    .findIndex((each) => /^(DESCRIPTIVE|VALUE|INTEGER|REAL|BOOLEAN|LOGICAL)_REPRESENTATION_ITEM$/.test(each));
  // Each of these entities has one attribute of its own, which comes last.
  const spelling = type < 0 ? undefined : parametersOf(graph, item, type).at(-1);
  return spelling === undefined ? undefined : { value: valueSpelled(spelling) };
}

/** OpenCASCADE writes a density's unit as a mass cubed times a length squared, and means mass per volume. */
function symbolOf(graph: InstanceGraph, unit: number): string | undefined {
  const elements = unitElements(graph, unit);
  const mass = elements.find((each) => each.exponent === 3 && graph.is(each.unit, /^MASS_UNIT$/));
  const length = elements.find((each) => each.exponent === 2 && graph.is(each.unit, /^LENGTH_UNIT$/));
  return mass && length && elements.length === 2
    ? derivedSymbol(graph, [
        { ...mass, exponent: 1 },
        { ...length, exponent: -3 },
      ])
    : unitSymbol(graph, unit);
}
