/** Clauses 9 and 11: schemas and their declarations. Each function is named for the production that it reads. */
import { defaultLimits, type Limits } from '../limits.ts';
import { expression } from './parse-expression.ts';
import { statements } from './parse-statement.ts';
import { parameterType, underlyingType } from './parse-type.ts';
import type {
  Algorithm,
  AttributeDeclaration,
  AttributeName,
  Declaration,
  EntityDeclaration,
  Interfacing,
  SchemaDeclaration,
  SubtypeConstraint,
  SupertypeExpression,
  TypeDeclaration,
  Variable,
  WhereRule,
} from './syntax.ts';
import { Tokens } from './tokens.ts';

/** Throws a `SchemaError` at the first fault. */
export function parseSchemas(
  text: string,
  uri: string,
  { schemaNesting }: Limits = defaultLimits,
): SchemaDeclaration[] {
  const tokens = new Tokens(text, uri, schemaNesting);
  const schemas = [schemaDeclaration(tokens)];
  while (tokens.kind !== 'end') schemas.push(schemaDeclaration(tokens));
  return schemas;
}

function head(tokens: Tokens): { name: string; spelling: string; line: number } {
  return { line: tokens.line, spelling: tokens.text, name: tokens.name() };
}

function schemaDeclaration(tokens: Tokens): SchemaDeclaration {
  tokens.expect('SCHEMA');
  const schema: SchemaDeclaration = { ...head(tokens), uri: tokens.uri, interfaces: [], declarations: [] };
  // A string after the schema's name gives its version, which is not used.
  if (tokens.kind === 'string') tokens.advance();
  tokens.expect(';');
  while (tokens.at('USE') || tokens.at('REFERENCE')) schema.interfaces.push(interfaceSpecification(tokens));
  schema.declarations = declarations(tokens);
  if (!tokens.take('END_SCHEMA')) tokens.unexpected('a declaration or "END_SCHEMA"');
  tokens.expect(';');
  return schema;
}

function interfaceSpecification(tokens: Tokens): Interfacing {
  const [line, kind] = [tokens.line, tokens.advance().toUpperCase() as Interfacing['kind']];
  tokens.expect('FROM');
  const schema = tokens.name();
  const items =
    tokens.at('(') &&
    tokens.bracketed(() => {
      const name = tokens.name();
      return { name, as: tokens.take('AS') ? tokens.name() : name };
    });
  tokens.expect(';');
  return { kind, schema, line, ...(items && { items }) };
}

function declarations(tokens: Tokens): Declaration[] {
  for (const read: Declaration[] = []; ; ) {
    if (tokens.take('ENTITY')) read.push(entityDeclaration(tokens));
    else if (tokens.take('TYPE')) read.push(typeDeclaration(tokens));
    else if (tokens.take('SUBTYPE_CONSTRAINT')) read.push(subtypeConstraint(tokens));
    else if (['FUNCTION', 'PROCEDURE', 'RULE'].includes(tokens.key))
      read.push(tokens.nested(() => algorithm(tokens)));
    else if (tokens.take('CONSTANT')) {
      while (!tokens.take('END_CONSTANT')) {
        const constant = head(tokens);
        tokens.expect(':');
        const type = parameterType(tokens);
        tokens.expect(':=');
        read.push({ kind: 'constant', ...constant, type, value: expression(tokens) });
        tokens.expect(';');
      }
    } else return read;
    tokens.expect(';');
  }
}

function typeDeclaration(tokens: Tokens): TypeDeclaration {
  const declared = head(tokens);
  tokens.expect('=');
  const underlying = underlyingType(tokens);
  tokens.expect(';');
  return { kind: 'type', ...declared, underlying, rules: whereClause(tokens, 'END_TYPE') };
}

/** Parses the WHERE rules, and the word that ends the declaration. */
function whereClause(tokens: Tokens, end: string): WhereRule[] {
  const rules: WhereRule[] = [];
  if (tokens.take('WHERE'))
    while (!tokens.at(end)) {
      const [line, label = String(rules.length + 1), start] = [tokens.line, tokens.label(), tokens.start];
      rules.push({ label, line, condition: expression(tokens), text: tokens.textSince(start) });
      tokens.expect(';');
    }
  tokens.expect(end);
  return rules;
}

function entityDeclaration(tokens: Tokens): EntityDeclaration {
  const entity: EntityDeclaration = {
    kind: 'entity',
    ...head(tokens),
    abstract: tokens.take('ABSTRACT'),
    supertypes: [],
    attributes: [],
    unique: [],
    rules: [],
  };
  if (tokens.take('SUPERTYPE') && tokens.take('OF')) entity.subtypes = supertypeTerm(tokens);
  if (tokens.take('SUBTYPE')) {
    tokens.expect('OF');
    entity.supertypes = tokens.bracketed(() => tokens.named());
  }
  tokens.expect(';');
  for (const [kind, keyword] of [
    ['explicit', ''],
    ['derived', 'DERIVE'],
    ['inverse', 'INVERSE'],
  ] as const)
    if (!keyword || tokens.take(keyword))
      while (tokens.atName()) entity.attributes.push(...attributes(tokens, kind));
  if (tokens.take('UNIQUE'))
    while (tokens.atName()) {
      entity.unique.push({
        label: tokens.label() ?? String(entity.unique.length + 1),
        attributes: tokens.list(() => attributeName(tokens)),
      });
      tokens.expect(';');
    }
  entity.rules = whereClause(tokens, 'END_ENTITY');
  return entity;
}

function supertypeExpression(tokens: Tokens, kind: 'ANDOR' | 'AND' = 'ANDOR'): SupertypeExpression {
  const operands: SupertypeExpression[] = [];
  do operands.push(kind === 'ANDOR' ? supertypeExpression(tokens, 'AND') : supertypeTerm(tokens));
  while (tokens.take(kind));
  return operands.length === 1 ? (operands[0] as SupertypeExpression) : { kind, operands };
}

function supertypeTerm(tokens: Tokens): SupertypeExpression {
  const kind = tokens.take('ONEOF') ? 'ONEOF' : 'ANDOR';
  if (kind === 'ANDOR' && !tokens.at('(')) return tokens.named();
  return { kind, operands: tokens.nested(() => tokens.bracketed(() => supertypeExpression(tokens))) };
}

function attributeName(tokens: Tokens): AttributeName & { spelling: string } {
  if (!tokens.take('SELF')) return head(tokens);
  tokens.expect('\\');
  const entity = tokens.named();
  tokens.expect('.');
  return { ...head(tokens), entity };
}

/** Several names may share one type. */
function attributes(tokens: Tokens, kind: AttributeDeclaration['kind']): AttributeDeclaration[] {
  const names = tokens.list(() => {
    const written = attributeName(tokens);
    const { name, spelling, line } = written.entity && tokens.take('RENAMED') ? head(tokens) : written;
    return { name, spelling, line, ...(written.entity && { redeclares: written }) };
  });
  tokens.expect(':');
  const [optional, type] = [kind === 'explicit' && tokens.take('OPTIONAL'), parameterType(tokens)];
  if (kind !== 'explicit') tokens.expect(kind === 'derived' ? ':=' : 'FOR');
  const rest =
    kind === 'explicit'
      ? { kind, optional }
      : kind === 'derived'
        ? { kind, value: expression(tokens) }
        : { kind, of: invertedAttribute(tokens) };
  tokens.expect(';');
  return names.map((name) => ({ ...name, type, ...rest }));
}

function invertedAttribute(tokens: Tokens): AttributeName {
  const first = tokens.named();
  return tokens.take('.') ? { ...tokens.named(), entity: first } : first;
}

function subtypeConstraint(tokens: Tokens): SubtypeConstraint {
  const declared = head(tokens);
  tokens.expect('FOR');
  const constraint: SubtypeConstraint = {
    kind: 'constraint',
    ...declared,
    entity: tokens.named(),
    abstract: false,
    totalOver: [],
  };
  tokens.expect(';');
  while (!tokens.take('END_SUBTYPE_CONSTRAINT')) {
    if (tokens.take('ABSTRACT'))
      constraint.abstract = tokens.take('SUPERTYPE') || tokens.unexpected('"SUPERTYPE"');
    else if (tokens.take('TOTAL_OVER')) constraint.totalOver = tokens.bracketed(() => tokens.named());
    else constraint.subtypes = supertypeExpression(tokens);
    tokens.expect(';');
  }
  return constraint;
}

function algorithm(tokens: Tokens): Algorithm {
  const keyword = tokens.advance().toUpperCase();
  const kind = keyword.toLowerCase() as Algorithm['kind'];
  const read: Algorithm = {
    kind,
    ...head(tokens),
    parameters: [],
    extents: [],
    declarations: [],
    locals: [],
    body: [],
    rules: [],
  };
  if (kind === 'rule') {
    tokens.expect('FOR');
    read.extents = tokens.bracketed(() => tokens.named());
  } else if (tokens.take('(')) {
    do read.parameters.push(...variables(tokens));
    while (tokens.take(';'));
    tokens.expect(')');
  }
  if (kind === 'function') {
    tokens.expect(':');
    read.result = parameterType(tokens);
  }
  tokens.expect(';');
  read.declarations = declarations(tokens);
  if (tokens.take('LOCAL')) {
    for (; !tokens.take('END_LOCAL'); tokens.expect(';')) read.locals.push(...variables(tokens));
    tokens.expect(';');
  }
  read.body = statements(tokens, 'WHERE', `END_${keyword}`);
  read.rules = whereClause(tokens, `END_${keyword}`);
  return read;
}

function variables(tokens: Tokens): Variable[] {
  const [shared, names] = [tokens.take('VAR'), tokens.list(() => tokens.name())];
  tokens.expect(':');
  const [type, initial] = [parameterType(tokens), tokens.take(':=') && { value: expression(tokens) }];
  return names.map((name) => ({ name, type, shared, ...initial }));
}
