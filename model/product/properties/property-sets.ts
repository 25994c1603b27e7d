/** Reads the values of IFC's property sets and quantity sets, with their units. */
import type { AttributeName } from '../../graph/attributes.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, parametersOf, spellingAt, stringAt } from '../../graph/records.ts';
import { quantityOf, unitSystemOf } from '../ifc-units/unit-system.ts';
import { type Statement, valueSpelled } from './groups.ts';
import { unitSymbol } from './unit-symbols.ts';

export const PROPERTY_SET = /^IFC(PROPERTYSET|ELEMENTQUANTITY)$/;

/** By entity: what is added to the property's name for each of its values, and where the value and its unit stand. */
const VALUES: Record<string, [ending: string, value: AttributeName, unit: AttributeName][]> = {
  IFCPROPERTYSINGLEVALUE: [['', 'IFCPROPERTYSINGLEVALUE.NominalValue', 'IFCPROPERTYSINGLEVALUE.Unit']],
  IFCPROPERTYLISTVALUE: [['', 'IFCPROPERTYLISTVALUE.ListValues', 'IFCPROPERTYLISTVALUE.Unit']],
  IFCPROPERTYBOUNDEDVALUE: [
    ['.Lower', 'IFCPROPERTYBOUNDEDVALUE.LowerBoundValue', 'IFCPROPERTYBOUNDEDVALUE.Unit'],
    ['.Upper', 'IFCPROPERTYBOUNDEDVALUE.UpperBoundValue', 'IFCPROPERTYBOUNDEDVALUE.Unit'],
    ['.SetPoint', 'IFCPROPERTYBOUNDEDVALUE.SetPointValue', 'IFCPROPERTYBOUNDEDVALUE.Unit'],
  ],
  IFCPROPERTYTABLEVALUE: [
    ['.Defining', 'IFCPROPERTYTABLEVALUE.DefiningValues', 'IFCPROPERTYTABLEVALUE.DefiningUnit'],
    ['.Defined', 'IFCPROPERTYTABLEVALUE.DefinedValues', 'IFCPROPERTYTABLEVALUE.DefinedUnit'],
  ],
};

export class PropertySets {
  readonly #graph: InstanceGraph;
  /** By quantity, such as `LENGTH`, the symbol of the unit that the project assigns. */
  readonly #assigned: Map<string, string | undefined>;

  constructor(graph: InstanceGraph, project: number) {
    this.#graph = graph;
    this.#assigned = new Map(
      [...unitSystemOf(graph, project)].map(([quantity, { node }]) => [quantity, unitSymbol(graph, node)]),
    );
  }

  get lengthUnit(): string | undefined {
    return this.#assigned.get('LENGTH');
  }

  /** The members of a complex property are named `WHOLE.MEMBER`. */
  statementsIn(set: number): Statement[] {
    const graph = this.#graph;
    const members = nodesAt(
      graph,
      set,
      graph.is(set, /QUANTITY/) ? 'IFCELEMENTQUANTITY.Quantities' : 'IFCPROPERTYSET.HasProperties',
    );
    const prefixes = new Map(members.map((member) => [member, '']));
    const statements: Statement[] = [];
    // A map's iterator also visits what is added on the way, and each node only once.
    for (const [property, prefix] of prefixes) {
      const name = prefix + stringAt(graph, property, 'IFCPROPERTY.Name');
      if (!graph.is(property, /^IFC(COMPLEXPROPERTY|PHYSICALCOMPLEXQUANTITY)$/))
        statements.push(...this.#valuesOf(property, name));
      else
        for (const member of graph.linksOf(property))
          if (!prefixes.has(member)) prefixes.set(member, `${name}.`);
    }
    return statements;
  }

  #valuesOf(property: number, name: string): Statement[] {
    const graph = this.#graph;
    const type = graph.typeOf(property);
    if (type.startsWith('IFCQUANTITY')) {
      // Every kind of quantity has its value where a length has.
      const spelling = spellingAt(graph, property, 'IFCQUANTITYLENGTH.LengthValue');
      const quantity = type.slice('IFCQUANTITY'.length).replace('WEIGHT', 'MASS');
      return [
        this.#statement(name, spelling, nodeAt(graph, property, 'IFCPHYSICALSIMPLEQUANTITY.Unit'), quantity),
      ];
    }
    if (type === 'IFCPROPERTYENUMERATEDVALUE') {
      const choices = nodeAt(graph, property, 'IFCPROPERTYENUMERATEDVALUE.EnumerationReference');
      const chosen = spellingAt(graph, property, 'IFCPROPERTYENUMERATEDVALUE.EnumerationValues');
      const { value, ...rest } = this.#statement(
        name,
        chosen,
        nodeAt(graph, choices, 'IFCPROPERTYENUMERATION.Unit'),
      );
      return [{ ...rest, value: Array.isArray(value) && value.length === 1 ? (value[0] ?? null) : value }];
    }
    if (type === 'IFCPROPERTYREFERENCEVALUE') {
      // What is referred to may be of many entities, such as a material or a document, so its first text names it.
      const target = nodeAt(graph, property, 'IFCPROPERTYREFERENCEVALUE.PropertyReference');
      return [
        {
          name,
          value: valueSpelled(parametersOf(graph, target).find((each) => each.startsWith("'")) ?? '$'),
        },
      ];
    }
    return (VALUES[type] ?? [])
      .map(([ending, value, unit]) =>
        this.#statement(name + ending, spellingAt(graph, property, value), nodeAt(graph, property, unit)),
      )
      .filter((each) => each.value !== null || each.name === name);
  }

  #statement(
    name: string,
    spelling: string,
    unit: number,
    quantity = quantityOf(/^\(?(\w+)\(/.exec(spelling)?.[1] ?? ''),
  ): Statement {
    return {
      name,
      value: valueSpelled(spelling),
      unit: unit === NO_NODE ? this.#assigned.get(quantity ?? '') : unitSymbol(this.#graph, unit),
    };
  }
}
