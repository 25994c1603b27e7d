/** A line of FILE_DESCRIPTION marks the files that `split` wrote, and may therefore replace or remove. */
import { description, withDescription } from '../p21/header.ts';
import type { Entity } from '../p21/value.ts';

const MARK = 'Split by Anchorage';

export function hasSplitMark(header: Entity[]): boolean {
  return description({ header }).includes(MARK);
}

export function withSplitMark(header: Entity[]): Entity[] {
  return withDescription(header, [...description({ header }), MARK]);
}

export function withoutSplitMark(header: Entity[]): Entity[] {
  return withDescription(
    header,
    description({ header }).filter((line) => line !== MARK),
  );
}
