/** Whether the release that a file claims still holds. */
import { Failure, noneOnFailure } from '../failure.ts';
import type { Anchor, Interface } from '../p21/value.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { offeredDigest, offeredGeometry } from './offered.ts';
import { releaseRecord } from './record.ts';

export const CREDENTIALS = 'credentials';

/**
 * `none`: the file claims no release. `unbound`: it claims one and has no record, so it is taken at its word.
 * `unverified`: the model or the record cannot be read.
 */
export type Standing =
  { state: 'none' | 'unbound' | 'released' } | { state: 'withdrawn' | 'unverified'; reason: string };

export const GEOMETRY_CHANGED = 'Its geometry has changed since it was released.';

/** A fragment belongs to one resolver, which sees one version of each file. */
const known = new WeakMap<Fragment, Promise<Standing>>();

export function claimsRelease(anchors: Anchor[]): boolean {
  return anchors.some(({ name, tags }) => name === CREDENTIALS && tags.status === 'released');
}

/** Asks the same of a file, without listing its anchors, of which it may have millions. */
export function fileClaimsRelease(file: Fragment): boolean {
  return claimsRelease([...file.entries.anchors.alike(CREDENTIALS)]);
}

export function isUnbound({ header, anchors }: Interface): boolean {
  return claimsRelease(anchors) && !releaseRecord(header);
}

export function standingOf(resolver: Resolver, file: Fragment): Promise<Standing> {
  const standing = known.get(file) ?? examine(resolver, file);
  known.set(file, standing);
  return standing;
}

/** The anchors, with the tags `status` and `statusReason` of `credentials` saying that the release does not hold. */
export function withLapse(
  anchors: Anchor[],
  { state, reason }: Extract<Standing, { reason: string }>,
): Anchor[] {
  return anchors.map((anchor) =>
    anchor.name === CREDENTIALS
      ? { ...anchor, tags: { ...anchor.tags, status: state, statusReason: reason } }
      : anchor,
  );
}

async function examine(resolver: Resolver, file: Fragment): Promise<Standing> {
  if (!fileClaimsRelease(file)) return { state: 'none' };
  const record = releaseRecord(file.interface.header);
  if (!record) return { state: 'unbound' };
  if (!record.seal)
    return { state: 'unverified', reason: 'Its !RELEASE record is damaged, or a newer Anchorage wrote it.' };
  try {
    const holds =
      (record.digest !== null && record.digest === (await offeredDigest(resolver, file))) ||
      (await offeredGeometry(resolver, file))?.fits(record.seal);
    return holds ? { state: 'released' } : { state: 'withdrawn', reason: GEOMETRY_CHANGED };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { state: 'unverified', reason: error.message };
  }
}

/** Those of the files that have a release which holds. A file that cannot be read has none. */
export async function releasedAmong(resolver: Resolver, uris: string[]): Promise<string[]> {
  const released: string[] = [];
  for (const uri of uris) {
    const file = await resolver.open(uri).catch(noneOnFailure);
    const standing = file && (await standingOf(resolver, file));
    if (standing?.state === 'released' || standing?.state === 'unbound') released.push(uri);
  }
  return released;
}
