/** Clause 12. Each function is named for the production that it reads. */
import type { Expression } from './syntax.ts';
import type { Tokens } from './tokens.ts';

/** The binary operators, from the loosest to the tightest. Each binds to the left. */
const PRECEDENCE = [
  ['=', '<>', '<', '>', '<=', '>=', ':=:', ':<>:', 'IN', 'LIKE'],
  ['+', '-', 'OR', 'XOR'],
  ['*', '/', 'DIV', 'MOD', 'AND', '||'],
  ['**'],
];

export function expression(tokens: Tokens): Expression {
  return tokens.nested(() => operation(tokens, 0));
}

function simpleExpression(tokens: Tokens): Expression {
  return tokens.nested(() => operation(tokens, 1));
}

function operation(tokens: Tokens, level: number): Expression {
  const operators = PRECEDENCE[level];
  if (!operators) return simpleFactor(tokens);
  let left = operation(tokens, level + 1);
  while (operators.includes(tokens.key))
    left = {
      kind: 'binary',
      operator: tokens.advance().toUpperCase(),
      left,
      right: operation(tokens, level + 1),
    };
  return left;
}

function simpleFactor(tokens: Tokens): Expression {
  if (!['+', '-', 'NOT'].includes(tokens.key)) return qualified(tokens, primary(tokens));
  return {
    kind: 'unary',
    operator: tokens.advance().toUpperCase(),
    operand: tokens.nested(() => simpleFactor(tokens)),
  };
}

function primary(tokens: Tokens): Expression {
  const { kind, line } = tokens;
  if (kind === 'number') return { kind: 'literal', value: Number(tokens.advance()) };
  if (kind === 'string') return { kind: 'literal', value: tokens.advance() };
  if (kind === 'bits') return { kind: 'bits', bits: tokens.advance().slice(1) };
  if (tokens.take('?')) return { kind: 'literal', value: null };
  if (tokens.take('[')) return aggregateInitializer(tokens);
  if (tokens.take('{')) return interval(tokens);
  if (tokens.take('QUERY')) return query(tokens);
  if (tokens.take('(')) {
    const inner = expression(tokens);
    tokens.expect(')');
    return inner;
  }
  if (!tokens.atName()) tokens.unexpected('a value');
  const name = tokens.name();
  return tokens.at('(')
    ? { kind: 'call', name, line, args: tokens.bracketed(() => expression(tokens)) }
    : { kind: 'name', name, line };
}

export function qualified(tokens: Tokens, base: Expression): Expression {
  for (let of = base; ; ) {
    if (tokens.take('.')) of = { kind: 'attribute', of, name: tokens.name() };
    else if (tokens.take('\\')) of = { kind: 'group', of, entity: tokens.named() };
    else if (tokens.take('[')) {
      of = {
        kind: 'index',
        of,
        from: expression(tokens),
        ...(tokens.take(':') && { to: expression(tokens) }),
      };
      tokens.expect(']');
    } else return of;
  }
}

function aggregateInitializer(tokens: Tokens): Expression {
  const members = tokens.at(']')
    ? []
    : tokens.list(() => ({
        value: expression(tokens),
        ...(tokens.take(':') && { times: expression(tokens) }),
      }));
  tokens.expect(']');
  return { kind: 'aggregate', members };
}

function interval(tokens: Tokens): Expression {
  const operator = (): string =>
    tokens.at('<') || tokens.at('<=') ? tokens.advance() : tokens.unexpected('"<" or "<="');
  const [low, below, item, above, high] = [
    simpleExpression(tokens),
    operator(),
    simpleExpression(tokens),
    operator(),
    simpleExpression(tokens),
  ];
  tokens.expect('}');
  return {
    kind: 'binary',
    operator: '{}',
    left: { kind: 'binary', operator: below, left: low, right: item },
    right: { kind: 'binary', operator: above, left: item, right: high },
  };
}

function query(tokens: Tokens): Expression {
  tokens.expect('(');
  const variable = tokens.name();
  tokens.expect('<*');
  const source = simpleExpression(tokens);
  tokens.expect('|');
  const condition = expression(tokens);
  tokens.expect(')');
  return { kind: 'query', variable, source, condition };
}
