/** What a merge or a check-in is asked, and what it answers. */
import type { Diagnostic } from '../../p21/diagnostics.ts';
import type { Conflict, Draft } from './draft.ts';
import type { Merged, MergeSettings } from './merge-revisions.ts';

export interface MergeOptions extends MergeSettings {
  /** The path of the file or folder to write, which may be one of the three. */
  output: string;
}

export interface MergeResult {
  /** If it is false, there are conflicts and nothing was written. */
  merged: boolean;
  conflicts: Conflict[];
  /** Paths of the files that are new or changed in the output, and of those that were removed from it. */
  written: string[];
  removed: string[];
  diagnostics: Diagnostic[];
}

export function refusal(conflicts: Conflict[]): MergeResult {
  return { merged: false, conflicts, written: [], removed: [], diagnostics: [] };
}

/** A name that settles nothing is most likely misspelt. */
export function idleTakes({ taken }: Draft, { take = {} }: MergeSettings): Merged['warnings'] {
  return Object.keys(take).flatMap((name) =>
    taken.has(name)
      ? []
      : {
          code: 'idle-take',
          message: `No conflict has the name ${name}, so the side that was chosen for it made no difference.`,
        },
  );
}
