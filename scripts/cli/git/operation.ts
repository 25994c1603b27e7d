/** Which commits git is merging. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Versions } from '../../../model/operations/merge/three-way.ts';
import { gitList, gitPath, objectId } from './client.ts';

/** Ours is always HEAD. There are several bases after criss-cross merges, and when a merge commit is picked. */
export interface Sides {
  bases: string[];
  theirs: string;
}

export interface Operation extends Sides {
  command: 'merge' | 'rebase' | 'cherry-pick' | 'revert';
}

const merging = (theirs: string): Sides => ({
  bases: gitList(['merge-base', '--all', 'HEAD', theirs]),
  theirs,
});
const picking = (theirs: string): Sides => ({ bases: gitList(['rev-parse', `${theirs}^@`]), theirs });

function stateFile(name: string): string {
  const path = gitPath(name);
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/** What git has stopped in, or is about to commit. */
export function currentOperation(): Operation | undefined {
  const isRebasing = existsSync(gitPath('rebase-merge'));
  const merged = objectId('MERGE_HEAD');
  if (merged) return { command: isRebasing ? 'rebase' : 'merge', ...merging(merged) };
  const reverted = objectId('REVERT_HEAD');
  if (reverted) return { command: 'revert', bases: [reverted], theirs: objectId(`${reverted}^`) };
  // REBASE_HEAD outlives its step, but the message waits only until the step is committed.
  const isPending = isRebasing && existsSync(gitPath('MERGE_MSG'));
  const picked = objectId('CHERRY_PICK_HEAD') || (isPending && objectId('REBASE_HEAD'));
  return picked ? { command: isRebasing ? 'rebase' : 'cherry-pick', ...picking(picked) } : undefined;
}

/** Git tells a merge driver no commits, so these are the likely ones that do hold the blobs that it passed. */
export function sidesHolding(path: string, blobs: Versions<string>): Sides[] {
  const holds = (commit: string, blob: string): boolean => objectId(`${commit}:${path}`) === blob;
  const fits = ({ bases, theirs }: Sides): boolean =>
    holds(theirs, blobs.theirs) && bases.some((base) => holds(base, blobs.base));
  if (!holds('HEAD', blobs.ours)) return [];
  const merged = Object.keys(process.env).flatMap((name) => /^GITHEAD_([0-9a-f]+)$/.exec(name)?.[1] ?? []);
  if (merged.length > 0) return merged.map(merging).filter(fits);
  const rebased = /(?:^|\n)\w+ ([0-9a-f]{40,})\b.*\n?$/.exec(stateFile('rebase-merge/done'))?.[1];
  // A single cherry-pick records nothing until its files are merged.
  const picked = rebased
    ? [rebased]
    : gitList([
        'log',
        '--all',
        '--full-history',
        '--format=%H',
        '-s',
        `--find-object=${blobs.theirs}`,
        '--',
        path,
      ]);
  return picked.map(picking).filter(fits);
}

/** When a hook stops a rebase, git puts the commit back on its list, and would apply it a second time. */
export function dropRescheduled(commit: string): void {
  const name = 'rebase-merge/git-rebase-todo';
  const [first = '', ...rest] = stateFile(name).split('\n');
  if (first.split(' ')[1] === commit) writeFileSync(gitPath(name), rest.join('\n'));
}
