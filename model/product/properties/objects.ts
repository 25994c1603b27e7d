/** What an IFC model says of an object, and what the object inherits from its type. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodesAt, parametersOf, stringAt } from '../../graph/records.ts';
import { type UsersOf, usersBy } from '../../graph/users.ts';
import { attributeNameAt } from '../attribute-names.ts';
import { FACILITY, objectName, STOREY_OR_PART } from '../building.ts';
import {
  groupOf,
  IDENTITY_GROUP,
  LOCATION_GROUP,
  MATERIAL_GROUP,
  type PropertyGroup,
  type Statement,
  statementsOf,
  valueSpelled,
} from './groups.ts';
import { materialStatements } from './materials.ts';
import { PROPERTY_SET, PropertySets } from './property-sets.ts';

/** The relationships that say something of their `RelatedObjects`. All have those, and what they say, in the same places. */
export const ABOUT_OBJECTS = /^IFCREL(DEFINESBY(PROPERTIES|TYPE)|ASSOCIATES(MATERIAL|CLASSIFICATION))$/;
export const TYPE_OBJECT = 'Type object';

const PLACES: [name: string, type: RegExp][] = [
  ['Space', /^IFCSPACE$/],
  ['Storey', STOREY_OR_PART],
  ['Building', new RegExp(`^IFCBUILDING$|${FACILITY.source}`)],
  ['Site', /^IFCSITE$/],
];
const LENGTHS = ['Elevation', 'RefElevation', 'OverallHeight', 'OverallWidth'];
/** By attribute, the letters for a positive and a negative angle. */
const HEMISPHERES: Partial<Record<string, string>> = { RefLatitude: 'NS', RefLongitude: 'EW' };

export class ObjectProperties {
  readonly #graph: InstanceGraph;
  readonly #holders: Map<number, number>;
  readonly #sets: PropertySets;
  readonly #relationshipsOf: UsersOf;
  /** What is attached is looked up once, since one relationship may have a long list before it. */
  readonly #attached = new Map<number, number[]>();
  /** Many objects have the same sets and materials, and then share one group. */
  readonly #groups = new Map<string, PropertyGroup[]>();

  /** `holders` are the `containers` of the objects. */
  constructor(graph: InstanceGraph, holders: Map<number, number>) {
    this.#graph = graph;
    this.#holders = holders;
    this.#sets = new PropertySets(graph, graph.nodesOf(/^IFCPROJECT$/)[0] ?? NO_NODE);
    this.#relationshipsOf = usersBy(graph, ABOUT_OBJECTS, 'IFCRELASSOCIATES.RelatedObjects');
    for (const node of graph.nodesOf(ABOUT_OBJECTS))
      this.#attached.set(node, nodesAt(graph, node, 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition'));
  }

  of(object: number): PropertyGroup[] {
    const [type = NO_NODE] = this.#attachedTo(object, /TYPE$/);
    const classes = this.#attachedTo(object, /CLASSIFICATION$/);
    return [
      ...groupOf(IDENTITY_GROUP, this.#identity(object, type)),
      ...groupOf(LOCATION_GROUP, this.#location(object)),
      ...this.#material(object, type),
      ...groupOf(
        'Classification',
        classes.length > 0
          ? this.#classes(classes)
          : inherited(this.#classes(this.#attachedTo(type, /CLASSIFICATION$/))),
      ),
      ...this.#setGroups(object, type),
    ];
  }

  #attachedTo(object: number, kind: RegExp): number[] {
    return this.#relationshipsOf([object]).flatMap(
      (node) => (this.#graph.is(node, kind) && this.#attached.get(node)) || [],
    );
  }

  #identity(object: number, type: number): Statement[] {
    const graph = this.#graph;
    const attributes = parametersOf(graph, object).flatMap((spelling, at): Statement[] => {
      const value = valueSpelled(spelling);
      if (value === null || value === '') return [];
      const name = attributeNameAt(graph, object, at);
      if (Array.isArray(value)) return statementsOf({ [name]: angleText(value, HEMISPHERES[name]) });
      return /^attribute /.test(name)
        ? []
        : [{ name, value, unit: LENGTHS.includes(name) ? this.#sets.lengthUnit : undefined }];
    });
    return [
      ...statementsOf({ Type: graph.typeOf(object), [TYPE_OBJECT]: objectName(graph, type) }),
      ...attributes,
    ];
  }

  #location(object: number): Statement[] {
    const graph = this.#graph;
    const above = new Set([object]);
    for (const node of above) above.add(this.#holders.get(node) ?? object);
    above.delete(object);
    return PLACES.flatMap(([name, type]) => {
      const place = [...above].find((node) => graph.is(node, type));
      return place === undefined ? [] : { name, value: objectName(graph, place) };
    });
  }

  #material(object: number, type: number): PropertyGroup[] {
    const own = this.#attachedTo(object, /MATERIAL$/);
    const selected = own.length > 0 ? own : this.#attachedTo(type, /MATERIAL$/);
    return this.#shared(`${own.length} ${selected}`, () => {
      const statements = selected.flatMap((node) =>
        materialStatements(this.#graph, node, this.#sets.lengthUnit),
      );
      return groupOf(MATERIAL_GROUP, own.length > 0 ? statements : inherited(statements));
    });
  }

  #classes(references: number[]): Statement[] {
    const graph = this.#graph;
    return references
      .filter((node) => graph.is(node, /^IFCCLASSIFICATIONREFERENCE$/))
      .flatMap((node) =>
        statementsOf({
          Reference:
            `${stringAt(graph, node, 'IFCEXTERNALREFERENCE.Identification')} ${stringAt(graph, node, 'IFCEXTERNALREFERENCE.Name')}`.trim(),
        }),
      );
  }

  /** A value of the object's own takes the place of the one of that name in its type's set of the same name. */
  #setGroups(object: number, type: number): PropertyGroup[] {
    const [own, ofType] = [this.#setsOf(object), this.#setsOf(type)];
    return [...new Set([...own.keys(), ...ofType.keys()])].sort().flatMap((name) => {
      const [ownSets = [], typeSets = []] = [own.get(name), ofType.get(name)];
      return this.#shared(`${ownSets}/${typeSets}`, () => {
        const [statements, defaults] = [ownSets, typeSets].map((sets) =>
          sets.flatMap((set) => this.#sets.statementsIn(set)),
        ) as [Statement[], Statement[]];
        const names = new Set(statements.map((each) => each.name));
        return groupOf(name, [...statements, ...inherited(defaults.filter((each) => !names.has(each.name)))]);
      });
    });
  }

  /** By name. A set cannot have the name of one of the groups that every object has. */
  #setsOf(object: number): Map<string, number[]> {
    const graph = this.#graph;
    // Only a type has sets among its own attributes.
    const sets = [
      ...this.#attachedTo(object, /PROPERTIES$/),
      ...nodesAt(graph, object, 'IFCTYPEOBJECT.HasPropertySets'),
    ];
    return Map.groupBy(new Set(sets.filter((node) => graph.is(node, PROPERTY_SET))), (set) => {
      const name = objectName(graph, set) || 'Properties';
      return [IDENTITY_GROUP, LOCATION_GROUP, MATERIAL_GROUP, 'Classification'].includes(name)
        ? `${name} (set)`
        : name;
    });
  }

  #shared(key: string, make: () => PropertyGroup[]): PropertyGroup[] {
    if (!this.#groups.has(key)) this.#groups.set(key, make());
    return this.#groups.get(key) as PropertyGroup[];
  }
}

function inherited(statements: Statement[]): Statement[] {
  return statements.map((statement) => ({ ...statement, isInherited: true }));
}

/** Gives `87° 38′ 21.84″ W` for degrees, minutes, seconds and their millionths, and no text for any other list. */
function angleText(parts: unknown[], letters: string | undefined): string {
  if (!letters || parts.length < 3 || !parts.every((part) => typeof part === 'number')) return '';
  const [degrees, minutes, seconds = 0, millionths = 0] = parts.map(Math.abs);
  const letter = letters[(parts.find((part) => part !== 0) ?? 0) < 0 ? 1 : 0];
  return `${degrees}° ${minutes}′ ${(seconds * 1e6 + millionths) / 1e6}″ ${letter}`;
}
