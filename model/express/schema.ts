import {
  type DefinedType,
  type Definition,
  type EntityType,
  itemsOf,
  optionsOf,
  type Routine,
  type Scope,
  typeChain,
} from './dictionary.ts';
import { Shape } from './shape.ts';
import type { SchemaError } from './tokens.ts';

/** Files can name any number of combinations, and a schema may be kept for long. */
const SHAPES_KEPT = 20_000;

/** A compiled schema, with all that it interfaces. */
export class Schema {
  readonly name: string;
  readonly uri: string;
  readonly scope: Scope;
  readonly warnings: SchemaError[];
  /** Clause 11.4.5: those of other schemas too, if all their entities are interfaced. */
  readonly rules: Routine[];
  /** The names of the attributes of all its entities. */
  readonly attributeNames: Set<string>;
  /** By the names that a file uses: this schema's own, then those of what it interfaces implicitly. */
  readonly #types = new Map<string, EntityType | DefinedType>();
  /** `SCHEMA.NAME`, once for each schema that declares or USEs it. */
  readonly #qualifiedNames = new Map<Definition, string[]>();
  readonly #qualified = new Map<string, Definition>();
  readonly #definedTypes: DefinedType[];
  readonly #shapes = new Map<string, Shape>();
  #selects: Map<Definition, DefinedType[]> | undefined;
  #enumerations: Map<string, DefinedType[]> | undefined;

  /** The first scope is the schema's own. */
  constructor(scopes: Scope[], definitions: Definition[], warnings: SchemaError[]) {
    this.warnings = warnings;
    this.scope = scopes[0] as Scope;
    ({ name: this.name, uri: this.uri } = this.scope.schema);
    const visible = new Set(this.scope.names.values());
    this.rules = definitions.filter(
      (each): each is Routine =>
        each.kind === 'rule' &&
        each.declaration.extents.every((extent) => visible.has(each.scope.entity(extent))),
    );
    this.attributeNames = new Set(
      definitions.flatMap((each) =>
        each.kind === 'entity' ? each.attributes.map(({ declaration }) => declaration.name) : [],
      ),
    );
    this.#definedTypes = definitions.filter((each) => each.kind === 'type');
    for (const { schema, names } of scopes)
      for (const [name, definition] of names) {
        if (definition.kind !== 'entity' && definition.kind !== 'type') continue;
        if (!this.#types.has(name)) this.#types.set(name, definition);
        this.#qualified.set(`${schema.name}.${name}`, definition);
        this.#qualifiedNames.set(definition, [
          ...(this.#qualifiedNames.get(definition) ?? []),
          `${schema.name}.${name}`,
        ]);
      }
  }

  type(name: string): EntityType | DefinedType | undefined {
    return this.#types.get(name);
  }

  qualifiedType(name: string): Definition | undefined {
    return this.#qualified.get(name);
  }

  /** Of an instance's type as the reader names it, such as `A+B`. Undefined if the schema lacks one of them. */
  shapeOf(typeName: string, isComplex = typeName.includes('+')): Shape | undefined {
    const key = isComplex ? `(${typeName})` : typeName;
    const known = this.#shapes.get(key);
    if (known) return known;
    const parts = typeName.split('+').map((name) => this.#types.get(name));
    return parts.every((part) => part?.kind === 'entity')
      ? this.#keep(key, new Shape(parts, isComplex))
      : undefined;
  }

  /** The shape of an instance that an expression builds from partial values. */
  shapeOfParts(parts: EntityType[]): Shape {
    const key = parts.map(({ name, scope }) => `${scope.schema.name}.${name}`).join();
    return this.#shapes.get(key) ?? this.#keep(key, new Shape(parts, true));
  }

  /** The selects that a member of this type belongs to. */
  selectsWith(member: Definition): DefinedType[] {
    if (!this.#selects) {
      this.#selects = new Map();
      for (const defined of this.#definedTypes) {
        const select = typeChain(defined).at(-1) as DefinedType;
        if (select.declaration.underlying.kind === 'SELECT')
          for (const option of optionsOf(select)) append(this.#selects, option, defined);
      }
    }
    return this.#selects.get(member) ?? [];
  }

  /** The names that TYPEOF gives for these types. */
  namesOf(types: Iterable<Definition>): string[] {
    const all = new Set([...types].flatMap((type) => [type, ...this.selectsWith(type)]));
    return [...all].flatMap(
      (type) => this.#qualifiedNames.get(type) ?? `${type.scope.schema.name}.${type.name}`,
    );
  }

  enumerationsWith(item: string): DefinedType[] {
    if (!this.#enumerations) {
      this.#enumerations = new Map();
      for (const defined of this.#definedTypes)
        for (const each of itemsOf(defined)) append(this.#enumerations, each, defined);
    }
    return this.#enumerations.get(item) ?? [];
  }

  #keep(key: string, shape: Shape): Shape {
    if (this.#shapes.size >= SHAPES_KEPT) this.#shapes.clear();
    this.#shapes.set(key, shape);
    return shape;
  }
}

function append<Key, Member>(lists: Map<Key, Member[]>, key: Key, member: Member): void {
  if (!lists.get(key)?.push(member)) lists.set(key, [member]);
}
