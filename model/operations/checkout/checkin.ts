/** Puts a piece that was checked out, and edited in a CAD or BIM tool, back into a split model. */
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Resolver } from '../../resolve/resolver.ts';
import { type MergeResult, refusal } from '../merge/outcome.ts';
import { writeChanges } from '../merge/staged.ts';
import { type CheckinOptions, checkinWhole } from './into-folder.ts';
import { checkinNarrowly } from './narrow.ts';

export type { CheckinOptions };

/** `target` is the address of the folder, which must be on this machine, with the anchor of the piece. */
export async function checkin(
  resolver: Resolver,
  uri: string,
  target: string,
  options: CheckinOptions = {},
): Promise<MergeResult> {
  const changes = target.startsWith('file:')
    ? await checkinNarrowly(resolver, uri, target, options)
    : undefined;
  if (!changes) return checkinWhole(resolver, uri, target, options);
  const { conflicts, diagnostics, master } = changes;
  if (conflicts.length > 0) return refusal(conflicts);
  return {
    merged: true,
    conflicts,
    ...(await writeChanges(dirname(fileURLToPath(master)), changes)),
    diagnostics,
  };
}
