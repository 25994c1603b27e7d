/** What declarations become once their names are resolved. */
import type {
  Algorithm,
  AttributeDeclaration,
  ConstantDeclaration,
  EntityDeclaration,
  NamedType,
  SchemaDeclaration,
  SupertypeExpression,
  Type,
  TypeDeclaration,
} from './syntax.ts';
import { SchemaError } from './tokens.ts';

/** The names that one schema, or one function in it, can see. */
export class Scope {
  readonly schema: SchemaDeclaration;
  readonly outer: Scope | undefined;
  readonly names = new Map<string, Definition>();

  constructor(schema: SchemaDeclaration, outer?: Scope) {
    this.schema = schema;
    this.outer = outer;
  }

  find(name: string): Definition | undefined {
    return this.names.get(name) ?? this.outer?.find(name);
  }

  type({ name, line }: NamedType): EntityType | DefinedType {
    const found = this.find(name);
    if (found?.kind === 'entity' || found?.kind === 'type') return found;
    return this.fail(
      line,
      `${name} is no entity or type of ${this.schema.spelling}. Declare it, or interface it with USE or REFERENCE.`,
    );
  }

  entity(named: NamedType): EntityType {
    const found = this.type(named);
    return found.kind === 'entity'
      ? found
      : this.fail(named.line, `${named.name} is a type, and an entity is needed here.`);
  }

  fail(line: number, message: string): never {
    throw new SchemaError(this.schema.uri, line, message);
  }
}

/** A type with the scope in which its names mean something. */
export interface Typing {
  type: Type;
  scope: Scope;
}

interface Defined<Declaration> {
  name: string;
  spelling: string;
  declaration: Declaration;
  scope: Scope;
}

export interface EntityType extends Defined<EntityDeclaration> {
  kind: 'entity';
  supertypes: EntityType[];
  /** All its supertypes and then itself, in the order in which Part 21 lists their attributes. */
  lineage: Set<EntityType>;
  abstract: boolean;
  /** The constraints on its subtypes, from SUPERTYPE OF and from each SUBTYPE_CONSTRAINT. */
  constraints: { subtypes?: SupertypeExpression | undefined; totalOver: NamedType[]; scope: Scope }[];
  attributes: Attribute[];
}

export interface Attribute extends Typing {
  owner: EntityType;
  declaration: AttributeDeclaration;
  /** The first declaration, which is this one unless it is a redeclaration. */
  origin: Attribute;
}

export interface DefinedType extends Defined<TypeDeclaration> {
  kind: 'type';
  /** The type that it extends, and those that extend it. */
  base?: DefinedType;
  extensions: DefinedType[];
}

export interface Constant extends Defined<ConstantDeclaration> {
  kind: 'constant';
}

/** A function, procedure or rule. Its scope holds the declarations that are made inside it. */
export interface Routine extends Defined<Algorithm> {
  kind: Algorithm['kind'];
}

export type Definition = EntityType | DefinedType | Constant | Routine;

/** The most specific declaration of that name. */
export function attributeOf(entity: EntityType, name: string): Attribute | undefined {
  let found: Attribute | undefined;
  for (const { attributes } of entity.lineage)
    found = attributes.find(({ declaration }) => declaration.name === name) ?? found;
  return found;
}

/** A defined type, then the one that it is defined as, and so on. */
export function typeChain(defined: DefinedType): DefinedType[] {
  const chain = [defined];
  for (let { declaration, scope } = defined; declaration.underlying.kind === 'named'; ) {
    const next = scope.type(declaration.underlying);
    if (next.kind === 'entity') break;
    if (chain.includes(next))
      scope.fail(declaration.line, `${next.spelling} is defined as itself. Give it another underlying type.`);
    chain.push(next);
    ({ declaration, scope } = next);
  }
  return chain;
}

/** An extensible type has the items of its bases, its own, and those of its extensions. */
function family(defined: DefinedType): Set<DefinedType> {
  const [bases, extensions] = [new Set([defined]), new Set([defined])];
  for (const { base } of bases) if (base) bases.add(base);
  for (const each of extensions) for (const extension of each.extensions) extensions.add(extension);
  return new Set([...[...bases].reverse(), ...extensions]);
}

export function itemsOf(enumeration: DefinedType): string[] {
  return [...family(enumeration)].flatMap(({ declaration: { underlying } }) =>
    underlying.kind === 'ENUMERATION' ? underlying.items : [],
  );
}

/** What a select offers, with the selects that it names and all that those offer. */
export function optionsOf(select: DefinedType): Set<EntityType | DefinedType> {
  const [selects, options] = [new Set([select]), new Set<EntityType | DefinedType>()];
  for (const each of selects)
    for (const {
      declaration: { underlying },
      scope,
    } of family(each))
      for (const item of underlying.kind === 'SELECT' ? underlying.items : []) {
        const option = scope.type(item);
        const last = option.kind === 'type' && typeChain(option).at(-1);
        options.add(option);
        if (last && last.declaration.underlying.kind === 'SELECT') selects.add(last);
      }
  return options;
}
