import { createHash } from 'node:crypto';
import type { Content } from '../content/content.ts';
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

/** Parses a digest in Base64 or hex. Its length tells which algorithm made it. */
function parseDigest(pinned: string | null): { algorithm: string; expected: Buffer } | undefined {
  if (pinned === null || !/^[A-Za-z0-9+/]+=*$/.test(pinned)) return undefined;
  const expected = Buffer.from(pinned, /^([0-9a-f]{2})+$/i.test(pinned) ? 'hex' : 'base64');
  const algorithm = ALGORITHM_BY_LENGTH.get(expected.length);
  return algorithm ? { algorithm, expected } : undefined;
}

/** `none` if there is no digest, or none that can be read. */
export async function digestState(
  resolver: Resolver,
  uri: string,
  pinned: string | null,
): Promise<DigestState> {
  const { algorithm, expected } = parseDigest(pinned) ?? {};
  if (!algorithm || !expected) return 'none';
  if (expected.equals(await resolver.digest(uri, algorithm))) return 'match';
  // Interface files from Anchorage 0.1 pin an archive by its root member.
  return expected.equals(await resolver.digest((await resolver.open(uri)).uri, algorithm))
    ? 'match'
    : 'mismatch';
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

/** The time to record is now, unless the target's stamp is later, as it is after an export east of Greenwich. */
export function visitStamp(target: Fragment): string {
  const latest = Math.max(Date.now(), instant(timeStamp(target.interface)) || 0);
  return new Date(Math.ceil(latest / 1000) * 1000).toISOString().replace('.000', '');
}

/** Says why a digest that `holder` pins on `uri` does not match. */
export async function mismatchMessage(
  resolver: Resolver,
  holder: Pick<Fragment, 'uri'>,
  uri: string,
  pinned: string | null,
): Promise<string> {
  const target = await resolver.open(uri);
  if (await differsInLineEnds((await resolver.stored(uri)).content, pinned))
    return `${target.uri} differs from what ${holder.uri} pinned only in its line ends, which git or an editor has converted. Mark it -text in .gitattributes, and restore the original.`;
  const circle = await pinCircle(resolver, target, holder.uri);
  if (circle)
    return `These files pin each other in a circle, so their digests can never all match: ${[holder.uri, ...circle, holder.uri].join(' → ')}. Writing a digest changes the file that holds it. Remove one pin.`;
  return `${target.uri} has changed since ${holder.uri} pinned its digest. Restore it, or accept the change: with anchorage expose if an interface file names its instances by number, and otherwise with anchorage lock.`;
}

async function differsInLineEnds(content: Content, pinned: string | null): Promise<boolean> {
  const { algorithm, expected } = parseDigest(pinned) ?? {};
  if (!algorithm || !expected) return false;
  const [withLf, withCrLf] = [createHash(algorithm), createHash(algorithm)];
  for await (const chunk of content.chunks()) {
    const text = chunk.toString('latin1').replaceAll('\r', '');
    withLf.update(text, 'latin1');
    withCrLf.update(text.replaceAll('\n', '\r\n'), 'latin1');
  }
  return expected.equals(withLf.digest()) || expected.equals(withCrLf.digest());
}

/** The search for a circle of pins only improves a message, so it looks at no more files than this. */
const CIRCLE_SEARCH = 200;

/** The files whose pins lead from `start` to `end`, if any do. */
async function pinCircle(resolver: Resolver, start: Fragment, end: string): Promise<string[] | undefined> {
  const paths = new Map([[start, [start.uri]]]);
  for (const [fragment, path] of paths) {
    if (fragment.uri === end) return path.slice(0, -1);
    for (const { uri, digest } of [...fragment.pins.values()].flat()) {
      if (digest === null || paths.size >= CIRCLE_SEARCH) continue;
      const next = await resolver.follow(fragment, uri).catch(() => undefined);
      if (next && !paths.has(next)) paths.set(next, [...path, next.uri]);
    }
  }
  return undefined;
}

/** Checks one entry of `holder`'s SCHEMA_POPULATION. */
export async function checkEntry(
  resolver: Resolver,
  holder: Fragment,
  entry: PopulationEntry,
  offset: number,
): Promise<{ digest: DigestState; stamp: StampState; faults: Fault[] }> {
  const uri = resolver.target(holder, entry.uri);
  const target = await resolver.open(uri);
  const [digest, stamp] = [await digestState(resolver, uri, entry.digest), stampState(entry.stamp, target)];
  const faults: Fault[] = [];
  if (digest === 'mismatch')
    faults.push(error('digest-mismatch', await mismatchMessage(resolver, holder, uri, entry.digest), offset));
  if (digest === 'none' && entry.digest !== null)
    faults.push(
      warning(
        'digest-form',
        `The digest of ${target.uri} is in no known form, so it is not checked. Write SHA-256 in Base64.`,
        offset,
      ),
    );
  if (stamp === 'stale')
    faults.push(
      warning(
        'stale-stamp',
        `${target.uri} was written after it was last visited. Review it, and run anchorage lock.`,
        offset,
      ),
    );
  return { digest, stamp, faults };
}
