import { error, type Fault, warning } from '../p21/diagnostics.ts';
import { type PopulationEntry, timeStamp } from '../p21/header.ts';
import type { Fragment } from './fragment.ts';
import type { Resolver } from './resolver.ts';

export type DigestState = 'match' | 'mismatch' | 'none';
export type StampState = 'fresh' | 'stale' | 'none';

const ALGORITHM_BY_LENGTH = new Map([
  [16, 'md5'],
  [20, 'sha1'],
  [32, 'sha256'],
  [48, 'sha384'],
  [64, 'sha512'],
]);

/** `none` if there is no digest, or none that can be read: Base64 or hex, its algorithm told by its length. */
export async function digestState(
  resolver: Resolver,
  uri: string,
  pinned: string | null,
): Promise<DigestState> {
  if (pinned === null || !/^[A-Za-z0-9+/]+=*$/.test(pinned)) return 'none';
  const expected = Buffer.from(pinned, /^([0-9a-f]{2})+$/i.test(pinned) ? 'hex' : 'base64');
  const algorithm = ALGORITHM_BY_LENGTH.get(expected.length);
  if (!algorithm) return 'none';
  if (expected.equals(await resolver.digest(uri, algorithm))) return 'match';
  // Interface files from Anchorage 0.1 pin an archive by its root member.
  return expected.equals(await (await resolver.open(uri)).digest(algorithm)) ? 'match' : 'mismatch';
}

/** A stamp without a zone is taken as UTC, so that the verdict does not depend on where it is checked. */
function instant(stamp: string): number {
  return Date.parse(/T[\d:.]+$/.test(stamp) ? `${stamp}Z` : stamp);
}

export function stampState(visited: string | null, target: Fragment): StampState {
  const age = instant(visited ?? '') - instant(timeStamp(target.interface));
  if (Number.isNaN(age)) return 'none';
  return age >= 0 ? 'fresh' : 'stale';
}

export function mismatchMessage(holder: Fragment, target: Fragment): string {
  return `${target.uri} has changed since ${holder.uri} pinned its digest, so its instance numbers may mean something else. Restore it, or run anchorage expose again. Git's line-end conversion causes this too: mark the file -text in .gitattributes.`;
}

export function* integrityFaults(
  holder: Fragment,
  entry: PopulationEntry,
  target: Fragment,
  { digest, stamp }: { digest: DigestState; stamp: StampState },
  offset: number,
): Iterable<Fault> {
  if (digest === 'mismatch') yield error('digest-mismatch', mismatchMessage(holder, target), offset);
  if (digest === 'none' && entry.digest !== null) {
    const message = `The digest of ${target.uri} is in no known form, so it is not checked. Write SHA-256 in Base64.`;
    yield warning('digest-form', message, offset);
  }
  if (stamp === 'stale') {
    const message = `${target.uri} was written after it was last visited. Review it and renew the stamp.`;
    yield warning('stale-stamp', message, offset);
  }
}
