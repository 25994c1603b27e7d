/** Turns expressions into closures. */
import { type Attribute, attributeOf, type EntityType } from '../dictionary.ts';
import { Domain, domainOf } from '../domain.ts';
import type { Shape, Slot } from '../shape.ts';
import type { Expression } from '../syntax.ts';
import { CONSTANTS, FUNCTIONS } from './built-ins.ts';
import { and, not, or } from './comparison.ts';
import { type Code, type Environment, frameAbove } from './environment.ts';
import { OPERATORS, type Operator } from './operators.ts';
import { callOf } from './routines.ts';
import {
  Aggregate,
  asAggregate,
  asLogical,
  asNumber,
  Bits,
  type Datum,
  EntityValue,
  EnumerationItem,
  giveUp,
  plain,
} from './values.ts';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export function compileExpression(expression: Expression, names: Environment): Code {
  switch (expression.kind) {
    case 'literal':
      return constant(expression.value);
    case 'bits':
      return constant(new Bits(expression.bits));
    case 'name':
      return name(expression, names);
    case 'call':
      return call(expression, names);
    case 'attribute':
      return attribute(expression, names);
    case 'group':
      return group(expression, names);
    case 'index':
      return index(expression, names);
    case 'unary':
      return unary(expression, names);
    case 'binary':
      return binary(expression, names);
    case 'aggregate':
      return initializer(expression, names);
    case 'query':
      return query(expression, names);
  }
}

function constant(value: Datum): Code {
  return () => value;
}

/** Compiles a mistake in a schema to code that fails, so that it spoils only the rules that reach it. */
export function faulty(names: Environment, line: number, what: string): () => never {
  return () => giveUp(`${what} on line ${line} of ${names.scope.schema.spelling}`);
}

function name({ name, line }: Of<'name'>, names: Environment): Code {
  const variable = names.find(name);
  if (variable) {
    const { place, levels } = variable;
    return levels === 0
      ? (frame) => frame.variables[place] ?? null
      : (frame) => frameAbove(frame, levels).variables[place] ?? null;
  }
  if (name === 'SELF') return (frame) => frame.self;
  if (CONSTANTS.has(name)) return constant(CONSTANTS.get(name) as Datum);
  const own = names.entity && attributeOf(names.entity, name);
  if (own) return access((frame) => frame.self, name, own);
  const definition = names.scope.find(name);
  if (definition?.kind === 'constant') return ({ run }) => run.constant(definition);
  if (definition?.kind === 'function') return callOf(definition, [], names, line);
  return item(name, names, line);
}

function item(name: string, names: Environment, line: number): Code {
  const [value, unknown] = [new EnumerationItem(name), faulty(names, line, `${name} means nothing`)];
  return ({ run }) => (run.schema.enumerationsWith(name).length > 0 ? value : unknown());
}

function call({ name, args, line }: Of<'call'>, names: Environment): Code {
  const codes = args.map((arg) => compileExpression(arg, names));
  const [builtIn, definition] = [FUNCTIONS.get(name), names.scope.find(name)];
  if (builtIn && builtIn.length - 1 === args.length) {
    const [first, second] = codes as [Code, Code | undefined];
    return second
      ? (frame) => builtIn(frame.run, first(frame), second(frame))
      : (frame) => builtIn(frame.run, first(frame), null);
  }
  if (definition?.kind === 'function') return callOf(definition, codes, names, line);
  if (definition?.kind === 'entity')
    return (frame) =>
      frame.run.construct(
        definition,
        codes.map((code) => code(frame)),
      );
  if (definition?.kind === 'type' && codes.length === 1)
    return (frame) => frame.run.conform((codes[0] as Code)(frame), domainOf(definition), frame);
  return faulty(names, line, `${name} cannot be called so`);
}

function attribute({ of, name }: Of<'attribute'>, names: Environment): Code {
  const isVariable =
    of.kind !== 'name' || names.find(of.name) || (names.entity && attributeOf(names.entity, of.name));
  if (!isVariable && names.scope.find(of.name)?.kind === 'type') return item(name, names, of.line);
  return access(compileExpression(of, names), name, declaredAttribute(of, name, names));
}

/** An instance may have two attributes of one name. The declared type of the expression tells which is meant. */
export function declaredAttribute(of: Expression, name: string, names: Environment): Attribute | undefined {
  const entity = entityOf(of, names);
  return entity && attributeOf(entity, name);
}

function entityOf(expression: Expression, names: Environment): EntityType | undefined {
  if (expression.kind === 'name' && expression.name === 'SELF') return names.entity;
  const named = expression.kind === 'group' ? names.scope.find(expression.entity.name) : undefined;
  return named?.kind === 'entity' ? named : declaredDomain(expression, names)?.entity;
}

export function declaredDomain(expression: Expression, names: Environment): Domain | undefined {
  const domainOfAny = (declared: Attribute | undefined): Domain | undefined => declared && domainOf(declared);
  switch (expression.kind) {
    case 'name': {
      const variable = names.find(expression.name);
      return variable
        ? variable.domain
        : domainOfAny(names.entity && attributeOf(names.entity, expression.name));
    }
    case 'attribute':
      return domainOfAny(declaredAttribute(expression.of, expression.name, names));
    case 'index':
      return memberDomain(expression.of, names);
    case 'query':
      return declaredDomain(expression.source, names);
    case 'call': {
      const called = names.scope.find(expression.name);
      const result = called?.kind === 'function' && called.declaration.result;
      return result ? new Domain(result, called.scope) : undefined;
    }
    default:
      return undefined;
  }
}

function memberDomain(expression: Expression, names: Environment): Domain | undefined {
  const domain = declaredDomain(expression, names);
  return domain?.aggregate && domain.member;
}

export function slotIn(shape: Shape, name: string, declared: Attribute | undefined): Slot | undefined {
  return (declared && shape.slotOf(declared)) ?? shape.slotNamed(name);
}

function access(of: Code, name: string, declared: Attribute | undefined): Code {
  let shape: Shape | undefined;
  let slot: Slot | undefined;
  return (frame) => {
    const entity = plain(of(frame));
    if (!(entity instanceof EntityValue)) return null;
    if (entity.shape !== shape) [shape, slot] = [entity.shape, slotIn(entity.shape, name, declared)];
    if (!slot && !frame.run.schema.attributeNames.has(name)) giveUp(`no entity has the attribute ${name}`);
    return frame.run.attribute(entity, slot);
  };
}

function group({ of, entity: { name, line } }: Of<'group'>, names: Environment): Code {
  const [code, entity] = [compileExpression(of, names), names.scope.find(name)];
  if (entity?.kind !== 'entity') return faulty(names, line, `${name} is no entity`);
  return (frame) => {
    const value = plain(code(frame));
    return value instanceof EntityValue && value.shape.entities.has(entity) ? value : null;
  };
}

function index({ of, from, to }: Of<'index'>, names: Environment): Code {
  const [whole, first, last] = [of, from, to ?? from].map((each) => compileExpression(each, names)) as [
    Code,
    Code,
    Code,
  ];
  return (frame) => {
    const [value, start] = [plain(whole(frame)), asNumber(first(frame))];
    if (start === null) return null;
    if (typeof value !== 'string' && !(value instanceof Bits)) {
      const aggregate = asAggregate(value);
      return aggregate?.members[start - aggregate.first] ?? null;
    }
    const [characters, end] = [[...(value instanceof Bits ? value.digits : value)], asNumber(last(frame))];
    frame.run.spend(characters.length >> 4);
    if (end === null || start < 1 || end < start || end > characters.length) return null;
    const part = characters.slice(start - 1, end).join('');
    return value instanceof Bits ? new Bits(part) : part;
  };
}

function unary({ operator, operand }: Of<'unary'>, names: Environment): Code {
  const code = compileExpression(operand, names);
  if (operator === 'NOT') return (frame) => not(asLogical(code(frame)));
  return (frame) => {
    const value = asNumber(code(frame));
    return value !== null && operator === '-' ? 0 - value : value;
  };
}

/** Long type names are written as sums of strings. */
function literalText(expression: Expression): string | undefined {
  if (expression.kind === 'literal')
    return typeof expression.value === 'string' ? expression.value : undefined;
  if (expression.kind !== 'binary' || expression.operator !== '+') return undefined;
  const right = literalText(expression.right);
  const left = right === undefined ? right : literalText(expression.left);
  return left === undefined ? left : left + right;
}

function binary(expression: Of<'binary'>, names: Environment): Code {
  const [{ operator }, text] = [expression, literalText(expression)];
  if (text !== undefined) return constant(text);
  if (operator === 'AND' || operator === 'OR') return junction(expression, names);
  const [left, right] = [expression.left, expression.right].map((each) =>
    (operator === '||' ? partial : compileExpression)(each, names),
  ) as [Code, Code];
  const operate = OPERATORS[operator] as Operator;
  return (frame) => operate(left(frame), right(frame), frame.run);
}

/** Beside `||`, a group stands for that entity's own attributes alone. */
function partial(expression: Expression, names: Environment): Code {
  const [code, entity] = [
    compileExpression(expression, names),
    expression.kind === 'group' && entityOf(expression, names),
  ];
  if (!entity) return code;
  return (frame) => {
    const value = code(frame);
    return value instanceof EntityValue ? frame.run.build([entity], [value]) : null;
  };
}

/** Once one operand decides, the other is not looked at. A call of the schema's own function comes last, being dearer. */
function junction({ operator, left, right }: Of<'binary'>, names: Environment): Code {
  const isOwnCall = (operand: Expression): boolean => operand.kind === 'call' && !FUNCTIONS.has(operand.name);
  const operands =
    isOwnCall(left) && right.kind === 'binary' && !isOwnCall(right.left) ? [right, left] : [left, right];
  const [first, second] = operands.map((each) => compileExpression(each, names)) as [Code, Code];
  const [decisive, join] = operator === 'OR' ? [true, or] : [false, and];
  return (frame) => {
    const value = asLogical(first(frame));
    return value === decisive ? value : join(value, asLogical(second(frame)));
  };
}

function initializer({ members }: Of<'aggregate'>, names: Environment): Code {
  const texts = members.map(({ value, times }) => (times ? undefined : literalText(value)));
  if (texts.every((text) => text !== undefined)) return constant(new Aggregate(undefined, texts));
  const codes = members.map(
    ({ value, times }) =>
      [compileExpression(value, names), times && compileExpression(times, names)] as const,
  );
  return (frame) => {
    const values: Datum[] = [];
    for (const [code, times] of codes) {
      const [value, count] = [code(frame), times ? Math.max(asNumber(times(frame)) ?? 0, 0) : 1];
      frame.run.spend(count);
      for (let made = 0; made < count; made++) values.push(value);
    }
    return new Aggregate(undefined, values);
  };
}

function query({ variable, source, condition }: Of<'query'>, names: Environment): Code {
  const from = compileExpression(source, names);
  return names.within(variable, memberDomain(source, names), (place): Code => {
    const test = compileExpression(condition, names);
    return (frame) => {
      const aggregate = asAggregate(from(frame));
      if (aggregate === null) return null;
      const passing: Datum[] = [];
      frame.run.spend(aggregate.members.length);
      for (const member of aggregate.members) {
        frame.variables[place] = member;
        if (member !== null && asLogical(test(frame)) === true) passing.push(member);
        else if (aggregate.kind === 'ARRAY') passing.push(null);
      }
      return new Aggregate(aggregate.kind, passing, aggregate.first);
    };
  });
}
