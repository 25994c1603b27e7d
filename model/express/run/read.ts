/** Decodes the value of one attribute from a node's text. */

import { CLOSE, CONSTANT, DOT, OPEN, QUOTE, RecordCursor } from '../../graph/record-cursor.ts';
import { decodeDirectives } from '../../p21/strings.ts';
import { type Domain, domainOf } from '../domain.ts';
import type { Slot } from '../shape.ts';
import type { Evaluation } from './evaluation.ts';
import {
  Aggregate,
  Bits,
  type Datum,
  type EntityValue,
  EnumerationItem,
  giveUp,
  type Plain,
  plain,
  Typed,
  UNKNOWN,
} from './values.ts';

const LOGICALS = new Map<string, Plain>([
  ['T', true],
  ['F', false],
  ['U', UNKNOWN],
]);

export function readAttribute(run: Evaluation, entity: EntityValue, slot: Slot): Datum {
  const cursor = new RecordCursor(run.instances.graph);
  if (!cursor.seek(entity.node, slot.index)) return null;
  const start = cursor.at;
  const value = read(cursor, domainOf(slot.effective), run, entity);
  run.spend((cursor.at - start) >> 4);
  return value;
}

/** A value of the wrong type is read as it stands. The structural check has reported it. */
function read(cursor: RecordCursor, domain: Domain | undefined, run: Evaluation, entity: EntityValue): Datum {
  if (cursor.atLink()) return run.entity(cursor.takeLink());
  if (cursor.atTyped()) {
    const name = cursor.takeKeyword();
    const [type, start] = [run.schema.type(name), cursor.at];
    const value = read(cursor, type?.kind === 'type' ? domainOf(type) : undefined, run, entity);
    const constant = name === CONSTANT && run.schema.scope.find(cursor.textFrom(start).slice(1, -1));
    cursor.at++;
    if (constant === false)
      return value instanceof Typed ? new Typed(value.domain, value.value, true) : value;
    return constant?.kind === 'constant'
      ? run.constant(constant)
      : giveUp('it needs a constant that the schema lacks');
  }
  const value =
    cursor.byte === OPEN ? readAggregate(cursor, domain, run, entity) : readScalar(cursor, domain);
  return value !== null && domain && domain.chain.length > 0 && domain.kind !== 'SELECT'
    ? new Typed(domain, plain(value))
    : value;
}

function readAggregate(
  cursor: RecordCursor,
  domain: Domain | undefined,
  run: Evaluation,
  entity: EntityValue,
): Aggregate {
  const members: Datum[] = [];
  for (cursor.at++; cursor.byte !== CLOSE; cursor.pastComma())
    members.push(read(cursor, domain?.aggregate && domain.member, run, entity));
  cursor.at++;
  const kind = domain?.aggregate?.kind;
  if (!domain || !kind || kind === 'AGGREGATE') return new Aggregate('LIST', members);
  const { low, high } = domain;
  const bounds =
    typeof low === 'number' && typeof high === 'number' ? ([low, high] as [number, number]) : undefined;
  return new Aggregate(kind, members, kind === 'ARRAY' ? (run.bound(low, domain, entity) ?? 1) : 1, bounds);
}

function readScalar(cursor: RecordCursor, domain: Domain | undefined): Plain {
  const { byte } = cursor;
  const text = cursor.takeValue();
  if (text === '$' || text === '*') return null;
  if (byte === QUOTE) return decodeDirectives(text.slice(1, -1).replaceAll("''", "'")).value;
  if (text[0] === '"') return new Bits(bitsOf(text));
  if (byte !== DOT)
    return (text.includes('.') ? Number.isFinite : Number.isSafeInteger)(Number(text))
      ? Number(text)
      : giveUp(`it needs the number ${text.slice(0, 40)}`);
  const name = text.slice(1, -1);
  return (domain?.kind === 'ENUMERATION' ? undefined : LOGICALS.get(name)) ?? new EnumerationItem(name);
}

/** `"23B"` is 111011: its first digit counts the bits of padding. */
export function bitsOf(text: string): string {
  const bits = Array.from(text.slice(2, -1), (digit) =>
    Number.parseInt(digit, 16).toString(2).padStart(4, '0'),
  );
  return bits.join('').slice(Number(text[1]));
}
