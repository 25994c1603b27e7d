import { isDeepStrictEqual } from 'node:util';
import { type Fault, warning } from './diagnostics.ts';
import { HEADER_ORDER } from './header.ts';
import type { Entity, Value } from './value.ts';

interface Shape<Mended extends Value = Value> {
  spelling: string;
  /** The nearest value that has this shape. */
  mend(value: Value | undefined): Mended;
}

const text: Shape = { spelling: "'text'", mend: (value) => (typeof value === 'string' ? value : '') };

function optional(shape: Shape): Shape {
  return {
    spelling: `${shape.spelling} or $`,
    mend: (value = null) => (value === null ? null : shape.mend(value)),
  };
}

function listOf(shape: Shape): Shape {
  return {
    spelling: `(${shape.spelling},…)`,
    mend: (value) => (Array.isArray(value) && value.length > 0 ? value.map(shape.mend) : [shape.mend(value)]),
  };
}

function tuple(...shapes: Shape[]): Shape<Value[]> {
  return {
    spelling: `(${shapes.map((shape) => shape.spelling).join(', ')})`,
    mend: (value) => shapes.map((shape, at) => shape.mend(Array.isArray(value) ? value[at] : undefined)),
  };
}

const SHAPES = new Map([
  ['FILE_DESCRIPTION', tuple(listOf(text), text)],
  ['FILE_NAME', tuple(text, text, listOf(text), listOf(text), text, text, text)],
  ['FILE_SCHEMA', tuple(listOf(text))],
  ['SCHEMA_POPULATION', tuple(listOf(tuple(text, optional(text), optional(text))))],
  ['FILE_POPULATION', tuple(text, text, optional(listOf(text)))],
  ['SECTION_LANGUAGE', tuple(optional(text), text)],
  ['SECTION_CONTEXT', tuple(optional(text), listOf(text))],
]);

/** These only describe the file, and many programs leave out a part of them. */
const DESCRIPTIVE = /^FILE_(NAME|DESCRIPTION)$/;

/** Where a header departs from the standard's header schema. `offsets` has one entry per entity. */
export function headerFaults(header: Entity[], offsets: number[]): Fault[] {
  const faults: Fault[] = [];
  HEADER_ORDER.slice(0, 3).forEach((type, place) => {
    const at = header.findIndex((entity) => entity.type === type);
    if (at === place) return;
    const message =
      at < 0 ? `The header has no ${type}. Add it.` : `${type} belongs in place ${place + 1} of the header.`;
    faults.push(warning('header', message, offsets[Math.max(at, 0)] ?? 0));
  });
  header.forEach(({ type, parameters }, at) => {
    const shape = SHAPES.get(type);
    if (type.startsWith('!') || isDeepStrictEqual(shape?.mend(parameters), parameters)) return;
    const message = shape
      ? `The parameters of ${type} depart from the standard.${DESCRIPTIVE.test(type) ? ' That does no harm to the model.' : ''} To conform, write ${type}${shape.spelling}.`
      : `${type} is not a header entity of the standard. Write it as !${type}, or remove it.`;
    faults.push(warning('header', message, offsets[at] ?? 0));
  });
  return faults;
}

/** The header in the standard's order, with missing text empty and unknown entities user-defined. */
export function mendHeader(header: Entity[]): Entity[] {
  const standard = [...SHAPES].flatMap(([type, shape], place) => {
    const given = header.filter((entity) => entity.type === type).map(({ parameters }) => parameters);
    if (given.length === 0 && place < 3) given.push([]);
    return given.map((parameters) => ({ type, parameters: shape.mend(parameters) }));
  });
  const others = header.filter(({ type }) => !SHAPES.has(type));
  return [
    ...standard,
    ...others.map(({ type, parameters }) => ({ type: type.replace(/^!?/, '!'), parameters })),
  ];
}
