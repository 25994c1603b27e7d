import { Failure } from '../../model/failure.ts';
import { fileName, schemaPopulation } from '../../model/p21/header.ts';
import type { Anchor, Reference, Value } from '../../model/p21/value.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import type { Wire, WireEntry, WireHeader, WireKind, WireModel } from '../protocol.ts';

export function toWire(value: Value): Wire {
  if (value === null || typeof value === 'string') return value;
  if (typeof value === 'bigint') return { kind: 'integer', text: String(value) };
  if (typeof value === 'number') return { kind: 'real', text: Object.is(value, -0) ? '-0' : String(value) };
  if (Array.isArray(value)) return value.map(toWire);
  if ('type' in value) return { type: value.type, value: toWire(value.value) };
  const [kind, text] = Object.entries(value)[0] as [WireKind, string];
  return { kind, text: String(text) };
}

export function malformed(): never {
  throw new Failure(
    'invalid-value',
    'The script gave something that is not a Part 21 value. Use the P21 types.',
  );
}

export function listIn(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) && value.every((member) => typeof member === 'object' && member !== null)
    ? value
    : malformed();
}

export function textIn(value: unknown): string {
  return typeof value === 'string' ? value : malformed();
}

/** Turns what a script sent into a value. It checks every part, because a script can send anything. */
export function fromWire(wire: unknown, depthLeft: number): Value {
  if (wire === null || typeof wire === 'string') return wire;
  if (depthLeft === 0 || typeof wire !== 'object') malformed();
  if (Array.isArray(wire)) return wire.map((member) => fromWire(member, depthLeft - 1));
  if ('type' in wire && typeof wire.type === 'string' && 'value' in wire)
    return { type: wire.type, value: fromWire(wire.value, depthLeft - 1) };
  if (!('kind' in wire && 'text' in wire && typeof wire.text === 'string')) malformed();
  const { kind, text } = wire;
  if (kind === 'integer') return /^-?\d{1,1000}$/.test(text) ? BigInt(text) : malformed();
  if (kind === 'real') return Number.isFinite(Number(text)) ? Number(text) : malformed();
  if (kind === 'derived') return { derived: true };
  return ['number', 'enum', 'binary', 'ref', 'constant', 'uri'].includes(kind as string)
    ? ({ [kind as string]: text } as Value)
    : malformed();
}

export function wireAnchor({ name, item, tags }: Anchor): WireEntry {
  return { name, item: toWire(item), tags: Object.entries(tags).map(([tag, value]) => [tag, toWire(value)]) };
}

export function wireReference({ id, ...binding }: Reference): WireEntry {
  return wireAnchor({ name: id.slice(1), ...binding });
}

export function wireHeader({ uri, interface: file }: Fragment): WireHeader {
  return { uri, name: fileName(file), population: schemaPopulation(file) };
}

export function wireModel(model: Fragment, anchors: Anchor[]): WireModel {
  const { references } = model.interface;
  return {
    ...wireHeader(model),
    anchors: anchors.map(wireAnchor),
    references: references.map(wireReference),
  };
}
