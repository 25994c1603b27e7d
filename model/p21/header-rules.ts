import { type Fault, warning } from './diagnostics.ts';
import { HEADER_ORDER } from './header.ts';
import type { Entity, Value } from './value.ts';

interface Shape {
  spelling: string;
  fits(value: Value | undefined): boolean;
}

const text: Shape = {
  spelling: "'text'",
  fits: (value) => typeof value === 'string',
};

function optional(shape: Shape): Shape {
  return {
    spelling: `${shape.spelling} or $`,
    fits: (value) => value === null || shape.fits(value),
  };
}

function listOf(shape: Shape): Shape {
  return {
    spelling: `(${shape.spelling},…)`,
    fits: (value) => Array.isArray(value) && value.length > 0 && value.every(shape.fits),
  };
}

function tuple(...shapes: Shape[]): Shape {
  return {
    spelling: `(${shapes.map((shape) => shape.spelling).join(', ')})`,
    fits: (value) =>
      Array.isArray(value) &&
      value.length === shapes.length &&
      shapes.every((shape, at) => shape.fits(value[at])),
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
    if (type.startsWith('!') || shape?.fits(parameters)) return;
    const message = shape
      ? `The parameters of ${type} depart from the standard. Write ${type}${shape.spelling}.`
      : `${type} is not a header entity of the standard. Write it as !${type}, or remove it.`;
    faults.push(warning('header', message, offsets[at] ?? 0));
  });
  return faults;
}
