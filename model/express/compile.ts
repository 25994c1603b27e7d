/** Resolves the names in a schema, and in those that it interfaces. Expressions are compiled when first run. */
import {
  type Attribute,
  attributeOf,
  type DefinedType,
  type Definition,
  type EntityType,
  Scope,
  typeChain,
} from './dictionary.ts';
import { Schema } from './schema.ts';
import type {
  AttributeName,
  Declaration,
  NamedType,
  SchemaDeclaration,
  SupertypeExpression,
  Type,
} from './syntax.ts';
import { SchemaError } from './tokens.ts';

/** This is far deeper than any schema's inheritance, and shallow enough for recursion. */
const DEEPEST_INHERITANCE = 200;

/** `others` gives a schema by its name. Throws a `SchemaError` at the first fault. */
export function compileSchema(
  main: SchemaDeclaration,
  others: (name: string) => SchemaDeclaration | undefined,
): Schema {
  const scopes = new Map([[main.name, new Scope(main)]]);
  const [definitions, warnings] = [[] as Definition[], [] as SchemaError[]];
  for (const scope of scopes.values()) {
    declare(scope, scope.schema.declarations, definitions, warnings);
    for (const { schema: name, line } of scope.schema.interfaces)
      if (!scopes.has(name))
        scopes.set(
          name,
          new Scope(
            others(name) ?? scope.fail(line, `The schema ${name} is not to be had. Add its .exp file.`),
          ),
        );
  }
  interfaceAll(scopes);
  for (const definition of definitions) if (definition.kind === 'entity') inherit(definition, []);
  for (const definition of definitions) verify(definition);
  for (const scope of scopes.values())
    for (const declaration of scope.schema.declarations) {
      if (declaration.kind !== 'constraint') continue;
      const entity = scope.entity(declaration.entity);
      entity.abstract ||= declaration.abstract;
      entity.constraints.push({ ...declaration, scope });
      for (const subtype of declaration.totalOver) scope.entity(subtype);
    }
  for (const entity of definitions.filter((each) => each.kind === 'entity'))
    for (const { subtypes, scope } of entity.constraints)
      warnings.push(...falseSubtypes(entity, subtypes, scope));
  return new Schema([...scopes.values()], definitions, warnings);
}

function declare(
  scope: Scope,
  declarations: Declaration[],
  definitions: Definition[],
  warnings: SchemaError[],
): void {
  for (const declaration of declarations) {
    if (declaration.kind === 'constraint') continue;
    const { name, spelling, line } = declaration;
    const earlier = scope.names.get(name);
    if (earlier) {
      // Schemas that were pasted together from several have such twins.
      warnings.push(
        new SchemaError(
          scope.schema.uri,
          line,
          `${spelling} is declared on line ${earlier.declaration.line} too, and that one counts. Rename one.`,
        ),
      );
      continue;
    }
    const common = { name, spelling, scope };
    let definition: Definition;
    if (declaration.kind === 'entity') {
      const constraints = [{ subtypes: declaration.subtypes, totalOver: [], scope }];
      definition = {
        ...common,
        kind: 'entity',
        declaration,
        abstract: declaration.abstract,
        constraints,
        supertypes: [],
        lineage: new Set(),
        attributes: [],
      };
    } else if (declaration.kind === 'type')
      definition = { ...common, kind: 'type', declaration, extensions: [] };
    else if (declaration.kind === 'constant') definition = { ...common, kind: 'constant', declaration };
    else {
      definition = { ...common, kind: declaration.kind, declaration, scope: new Scope(scope.schema, scope) };
      declare(definition.scope, declaration.declarations, definitions, warnings);
    }
    scope.names.set(name, definition);
    definitions.push(definition);
  }
}

/** Clause 11. What a schema USEs it offers to others as its own, and schemas may interface each other, so this repeats until nothing is new. */
function interfaceAll(scopes: Map<string, Scope>): void {
  const offered = new Map(
    [...scopes].map(([name, { names }]) => [
      name,
      new Map([...names].filter(([, { kind }]) => kind !== 'rule')),
    ]),
  );
  const pass = (isLast: boolean): boolean => {
    let grew = false;
    for (const [own, scope] of scopes)
      for (const { kind, schema, items, line } of scope.schema.interfaces) {
        const theirs = offered.get(schema) as Map<string, Definition>;
        for (const { name, as } of items ?? [...theirs.keys()].map((name) => ({ name, as: name }))) {
          const found = theirs.get(name);
          if (!found || (kind === 'USE' && found.kind !== 'entity' && found.kind !== 'type')) {
            if (isLast && items)
              scope.fail(
                line,
                `${schema} offers no ${name} to ${kind}. Check the name; functions and constants need REFERENCE.`,
              );
            continue;
          }
          if ((scope.names.get(as) ?? found) !== found)
            scope.fail(line, `${as} of ${schema} clashes with another of that name. Rename it with AS.`);
          scope.names.set(as, found);
          if (kind === 'REFERENCE' || offered.get(own)?.has(as)) continue;
          offered.get(own)?.set(as, found);
          grew = true;
        }
      }
    return grew;
  };
  while (pass(false));
  pass(true);
}

function inherit(entity: EntityType, heirs: EntityType[]): void {
  const { declaration, scope } = entity;
  if (entity.lineage.size > 0) return;
  if (heirs.includes(entity) || heirs.length > DEEPEST_INHERITANCE)
    scope.fail(
      declaration.line,
      `${entity.spelling} is its own supertype, or has over ${DEEPEST_INHERITANCE} generations of them. Correct SUBTYPE OF.`,
    );
  entity.supertypes = declaration.supertypes.map((named) => scope.entity(named));
  for (const supertype of entity.supertypes) inherit(supertype, [...heirs, entity]);
  entity.lineage = new Set([...entity.supertypes.flatMap(({ lineage }) => [...lineage]), entity]);
  for (const each of declaration.attributes) {
    const attribute = { owner: entity, declaration: each, type: each.type, scope } as Attribute;
    attribute.origin = each.redeclares ? namedAttribute(entity, each.redeclares).origin : attribute;
    entity.attributes.push(attribute);
  }
}

/** Finds the attribute that `name` or `SELF\supertype.name` means within an entity. */
export function namedAttribute(
  entity: EntityType,
  { name, entity: group, line }: AttributeName,
  scope = entity.scope,
): Attribute {
  const owner = group ? scope.entity(group) : entity;
  if (!entity.lineage.has(owner))
    scope.fail(line, `${owner.spelling} is not a supertype of ${entity.spelling}. Correct the name.`);
  return (
    attributeOf(owner, name) ??
    scope.fail(line, `${owner.spelling} has no attribute ${name}. Correct the name.`)
  );
}

/** The entity whose instances make up an inverse attribute, and the attribute by which they refer to its owner. */
export function invertedBy({ declaration, type, scope }: Attribute): {
  user: EntityType;
  attribute: Attribute;
} {
  const member = 'of' in type ? type.of : type;
  if (member.kind !== 'named' || declaration.kind !== 'inverse')
    return scope.fail(declaration.line, 'An inverse attribute holds entities. Name one.');
  const user = scope.entity(member);
  return { user, attribute: namedAttribute(user, declaration.of, scope).origin };
}

function verify(definition: Definition): void {
  const { scope } = definition;
  if (definition.kind === 'entity') {
    for (const attribute of definition.attributes) {
      verifyType(attribute.type, scope);
      if (attribute.declaration.kind === 'inverse') invertedBy(attribute);
    }
    for (const { attributes } of definition.declaration.unique)
      for (const name of attributes) namedAttribute(definition, name);
  } else if (definition.kind === 'type') {
    verifyDefinedType(definition);
  } else if (definition.kind === 'constant') verifyType(definition.declaration.type, scope);
  else {
    const { parameters, locals, result, extents } = definition.declaration;
    for (const type of [
      ...[...parameters, ...locals].map((variable) => variable.type),
      ...(result ? [result] : []),
    ])
      verifyType(type, scope);
    for (const extent of extents) scope.entity(extent);
  }
}

function verifyDefinedType(defined: DefinedType): void {
  const [{ underlying }, { scope }] = [defined.declaration, defined];
  typeChain(defined);
  if (underlying.kind === 'SELECT') for (const item of underlying.items) scope.type(item);
  else if (underlying.kind !== 'ENUMERATION') verifyType(underlying, scope);
  if (!('basedOn' in underlying)) return;
  const base = scope.type(underlying.basedOn as NamedType);
  if (base.kind !== 'type' || base.declaration.underlying.kind !== underlying.kind)
    throw new SchemaError(
      scope.schema.uri,
      defined.declaration.line,
      `${base.spelling} is no ${underlying.kind}, so this cannot extend it.`,
    );
  defined.base = base;
  base.extensions.push(defined);
}

function verifyType(type: Type, scope: Scope): void {
  if (type.kind === 'named') scope.type(type);
  else if ('of' in type) verifyType(type.of, scope);
}

/** Only warnings: long forms that were cut down still name subtypes that are gone, and no instance can be of those. */
function falseSubtypes(
  entity: EntityType,
  expression: SupertypeExpression | undefined,
  scope: Scope,
): SchemaError[] {
  if (expression?.kind !== 'named')
    return expression?.operands.flatMap((operand) => falseSubtypes(entity, operand, scope)) ?? [];
  const found = scope.find(expression.name);
  if (found?.kind === 'entity' && found.lineage.has(entity)) return [];
  return [
    new SchemaError(
      scope.schema.uri,
      expression.line,
      `${expression.name} is no subtype of ${entity.spelling}. Declare it as one, or remove it.`,
    ),
  ];
}
