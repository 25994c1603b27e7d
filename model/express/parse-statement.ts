/** Parses the statements of EXPRESS, as clause 13 of ISO 10303-11 defines them. */
import { expression, qualified } from './parse-expression.ts';
import type { Statement } from './syntax.ts';
import type { Tokens } from './tokens.ts';

/** Parses statements up to one of these words, and leaves that word to be read. */
export function statements(tokens: Tokens, ...ends: string[]): Statement[] {
  const read: Statement[][] = [];
  while (!ends.includes(tokens.key)) read.push(statement(tokens));
  return read.flat();
}

/** A compound statement gives several, and a null statement none. */
function statement(tokens: Tokens): Statement[] {
  if (tokens.take(';')) return [];
  const read = tokens.nested(() => (tokens.take('BEGIN') ? block(tokens, 'END') : [simpleStatement(tokens)]));
  tokens.expect(';');
  return read;
}

function block(tokens: Tokens, end: string): Statement[] {
  const body = statements(tokens, end);
  tokens.expect(end);
  return body;
}

function simpleStatement(tokens: Tokens): Statement {
  if (tokens.take('IF')) return ifStatement(tokens);
  if (tokens.take('CASE')) return caseStatement(tokens);
  if (tokens.take('REPEAT')) return repeatStatement(tokens);
  if (tokens.take('ALIAS')) return aliasStatement(tokens);
  if (tokens.take('ESCAPE')) return { kind: 'escape' };
  if (tokens.take('SKIP')) return { kind: 'skip' };
  if (tokens.take('RETURN')) return { kind: 'return', ...(!tokens.at(';') && { value: expression(tokens) }) };
  if (!tokens.atName()) tokens.unexpected('a statement');
  const { name, line } = tokens.named();
  if (tokens.at('(') || tokens.at(';'))
    return {
      kind: 'procedure',
      name,
      line,
      args: tokens.at(';') ? [] : tokens.bracketed(() => expression(tokens)),
    };
  const target = qualified(tokens, { kind: 'name', name, line });
  tokens.expect(':=');
  return { kind: 'assign', target, value: expression(tokens) };
}

function ifStatement(tokens: Tokens): Statement {
  const condition = expression(tokens);
  tokens.expect('THEN');
  const body = statements(tokens, 'ELSE', 'END_IF');
  tokens.take('ELSE');
  return { kind: 'if', condition, body, otherwise: block(tokens, 'END_IF') };
}

function caseStatement(tokens: Tokens): Statement {
  const selector = expression(tokens);
  tokens.expect('OF');
  const action = (): Statement[] => {
    tokens.expect(':');
    return statement(tokens);
  };
  const cases = [];
  while (!tokens.at('OTHERWISE') && !tokens.at('END_CASE'))
    cases.push({ labels: tokens.list(() => expression(tokens)), body: action() });
  const otherwise = tokens.take('OTHERWISE') ? action() : [];
  tokens.expect('END_CASE');
  return { kind: 'case', selector, cases, otherwise };
}

function repeatStatement(tokens: Tokens): Statement {
  const repeat: Statement = { kind: 'repeat', body: [] };
  if (!['WHILE', 'UNTIL', ';'].includes(tokens.key)) {
    const name = tokens.name();
    tokens.expect(':=');
    const from = expression(tokens);
    tokens.expect('TO');
    repeat.counter = {
      name,
      from,
      to: expression(tokens),
      by: tokens.take('BY') ? expression(tokens) : { kind: 'literal', value: 1 },
    };
  }
  if (tokens.take('WHILE')) repeat.while = expression(tokens);
  if (tokens.take('UNTIL')) repeat.until = expression(tokens);
  tokens.expect(';');
  return { ...repeat, body: block(tokens, 'END_REPEAT') };
}

function aliasStatement(tokens: Tokens): Statement {
  const name = tokens.name();
  tokens.expect('FOR');
  const target = qualified(tokens, { ...tokens.named(), kind: 'name' });
  tokens.expect(';');
  return { kind: 'alias', name, target, body: block(tokens, 'END_ALIAS') };
}
