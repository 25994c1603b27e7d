/** Parses the types of EXPRESS, as clause 8 of ISO 10303-11 defines them. */
import { expression } from './parse-expression.ts';
import type { AggregateType, Type, TypeDeclaration } from './syntax.ts';
import type { Tokens } from './tokens.ts';

export function parameterType(tokens: Tokens): Type {
  const { key } = tokens;
  switch (key) {
    case 'INTEGER':
    case 'REAL':
    case 'NUMBER':
    case 'BOOLEAN':
    case 'LOGICAL':
      tokens.advance();
      // The precision of a REAL is skipped, because it constrains no value.
      if (key === 'REAL' && tokens.at('(')) tokens.bracketed(() => expression(tokens));
      return { kind: key };
    case 'STRING':
    case 'BINARY': {
      tokens.advance();
      const [width] = tokens.at('(') ? tokens.bracketed(() => expression(tokens)) : [];
      return { kind: key, ...(width && { width }), fixed: tokens.take('FIXED') };
    }
    case 'GENERIC':
    case 'GENERIC_ENTITY':
      tokens.advance();
      if (tokens.take(':')) tokens.name();
      return { kind: 'GENERIC' };
    case 'ARRAY':
    case 'BAG':
    case 'LIST':
    case 'SET':
    case 'AGGREGATE':
      tokens.advance();
      return tokens.nested(() => aggregationType(tokens, key));
    default:
      return tokens.atName() ? tokens.named() : tokens.unexpected('a type');
  }
}

function aggregationType(tokens: Tokens, kind: AggregateType['kind']): AggregateType {
  let bounds: AggregateType['bounds'];
  if (kind === 'AGGREGATE' && tokens.take(':')) tokens.name();
  if (tokens.take('[')) {
    const low = expression(tokens);
    tokens.expect(':');
    bounds = [low, expression(tokens)];
    tokens.expect(']');
  }
  tokens.expect('OF');
  return {
    kind,
    ...(bounds && { bounds }),
    optional: tokens.take('OPTIONAL'),
    unique: tokens.take('UNIQUE'),
    of: parameterType(tokens),
  };
}

export function underlyingType(tokens: Tokens): TypeDeclaration['underlying'] {
  if (tokens.take('EXTENSIBLE')) tokens.take('GENERIC_ENTITY');
  const kind = tokens.key;
  if (kind !== 'ENUMERATION' && kind !== 'SELECT') return parameterType(tokens);
  tokens.advance();
  const base = tokens.take('BASED_ON') && { basedOn: tokens.named() };
  const hasItems = base ? tokens.take('WITH') : kind === 'SELECT' ? tokens.at('(') : tokens.take('OF');
  const items = hasItems ? tokens.bracketed(() => tokens.named()) : [];
  return kind === 'SELECT'
    ? { kind, items, ...base }
    : { kind, items: items.map(({ name }) => name), ...base };
}
