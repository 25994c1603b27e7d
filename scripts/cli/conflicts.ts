/** The conflicts of a merge, for people. */
import type { Conflict } from '../../model/operations/merge/draft.ts';
import { shownValue } from './difference.ts';

export function conflictLines(conflicts: Conflict[]): string[] {
  return conflicts.flatMap(({ name, title, what, ours, theirs }) => [
    `conflict ${name}${title && title !== name ? ` (${title})` : ''}: ${what}`,
    ...(ours === null && theirs === null
      ? []
      : [`           ours:   ${shownValue(ours)}`, `           theirs: ${shownValue(theirs)}`]),
  ]);
}
