/** Boxes and arrows for a population. */

import type { Population, PopulationFile } from '../../server/api.ts';
import { decoded } from '../address.ts';

/** The states are ordered from the worst to the best. */
export const INTEGRITIES = {
  bad: 'Broken',
  warn: 'Stale or untrusted',
  unpinned: 'Not pinned',
  good: 'Verified',
};
export type Integrity = keyof typeof INTEGRITIES;

export interface Box {
  label: string;
  integrity: Integrity;
  files: PopulationFile[];
  /** The boxes that this one links to, by their indexes in the list of boxes. */
  uses: Set<number>;
}

const MOST_BOXES = 40;

export function integrityIn({ diagnostics }: Population): (file: PopulationFile) => Integrity {
  const faulty = new Set(diagnostics.filter(({ severity }) => severity === 'error').map(({ uri }) => uri));
  return ({ uri, digest, stamp, signature }) => {
    if (faulty.has(uri) || digest === 'mismatch' || signature === 'invalid') return 'bad';
    if (stamp === 'stale' || signature === 'untrusted' || signature === 'unsupported') return 'warn';
    return digest === 'match' || signature === 'trusted' ? 'good' : 'unpinned';
  };
}

/** Takes the finest grouping that fits: none, then by folder, repository and host. Files of different integrity are never grouped, nor is the root. */
export function boxesOf(population: Population): Box[] {
  const integrityOf = integrityIn(population);
  const scopes = [/.*/, /.*\//, /^([^/]*\/){5}/, /^([^/]*\/){3}/, /^/];
  const groupings = scopes.map((scope) => {
    const scopeOf = ({ uri }: PopulationFile): string => scope.exec(uri)?.[0] ?? '';
    const groups = Map.groupBy(population.files, (file, at) =>
      at === 0 ? '' : `${integrityOf(file)} ${scopeOf(file)}`,
    );
    return { scopeOf, groups: [...groups.values()] };
  });
  const { scopeOf, groups } = groupings.find(
    (each) => each.groups.length <= MOST_BOXES,
  ) as (typeof groupings)[number];
  const boxOf = new Map(groups.flatMap((files, box) => files.map((file) => [file, box])));
  return groups.map((files, box) => {
    const first = files[0] as PopulationFile;
    const uses = new Set(
      files.flatMap((file) =>
        (file.uses ?? []).map((at) => boxOf.get(population.files[at] as PopulationFile) as number),
      ),
    );
    uses.delete(box);
    const label =
      files.length === 1
        ? lastName(first.uri)
        : `${files.length.toLocaleString('en')} in ${lastName(scopeOf(first)) || 'other places'}`;
    return { label, integrity: integrityOf(first), files, uses };
  });
}

function lastName(uri: string): string {
  return decoded(uri.split('/').findLast(Boolean) ?? '');
}
