/** Brings a file's release up to date, for the operations that write the file. */
import { Failure } from '../failure.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import type { Anchor, Entity } from '../p21/value.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { offeredDigest, offeredGeometry } from './offered.ts';
import { releaseRecord, withReleaseRecord } from './record.ts';
import { CREDENTIALS, GEOMETRY_CHANGED, type Standing, standingOf, withLapse } from './standing.ts';

/**
 * `release`: a person releases the geometry as it is now. `keep`: the release stays only if it holds, and one
 * without a record is bound. `doubt`: the same, but the model has changed, so one without a record is withdrawn.
 */
export type Intent = 'release' | 'keep' | 'doubt';

export interface Settled {
  header: Entity[];
  anchors: Anchor[];
  diagnostics: Diagnostic[];
}

const UNRECORDED = 'Its model has changed, and there is no record of the geometry that was released.';

/** The resolver must show the file as it is about to be written. */
export async function settleRelease(resolver: Resolver, uri: string, intent: Intent): Promise<Settled> {
  const file = await resolver.open(uri);
  const { header, anchors } = file.interface;
  const standing = await standingOf(resolver, file);
  if (standing.state === 'none') return { header, anchors, diagnostics: [] };
  const record = releaseRecord(header);
  if (standing.state === 'released' && record?.seal) {
    // The first seal stays, so that many small changes add up to one that is seen.
    const renewed = { ...record, seal: record.seal, digest: await offeredDigest(resolver, file) };
    return { header: withReleaseRecord(header, renewed), anchors: withoutLapse(anchors), diagnostics: [] };
  }
  if (intent === 'release') return bound(resolver, file, record !== undefined || anchors.some(statesLapse));
  if ('reason' in standing) return lapsed(file, standing);
  if (intent === 'doubt') return lapsed(file, { state: 'withdrawn', reason: UNRECORDED });
  return bound(resolver, file, false).catch((error: unknown) => {
    if (!(error instanceof Failure)) throw error;
    return lapsed(file, { state: 'unverified', reason: error.message });
  });
}

export function lapseWarning(uri: string, { state, reason }: Extract<Standing, { reason: string }>): Diagnostic {
  return state === 'withdrawn'
    ? warning(uri, 'release-withdrawn', `The release is withdrawn. ${reason} Review it, and run anchorage release.`)
    : warning(uri, 'release-unverified', `The release cannot be verified. ${reason}`);
}

async function bound(resolver: Resolver, file: Fragment, isReplacement: boolean): Promise<Settled> {
  const seal = (await offeredGeometry(resolver, file))?.seal();
  if (!seal)
    throw new Failure(
      'nothing-to-release',
      `The anchor shape of ${file.uri} leads to no instance. Bind it with anchorage expose --anchor shape=#N.`,
    );
  const record = { seal, digest: await offeredDigest(resolver, file), isReplacement };
  const message = 'This replaces an earlier release. Audits will flag the jobs that used another geometry.';
  return {
    header: withReleaseRecord(file.interface.header, record),
    anchors: withoutLapse(file.interface.anchors),
    diagnostics: isReplacement ? [warning(file.uri, 'release-replaced', message)] : [],
  };
}

/** What cannot be verified may only be out of reach for the moment, so its tags stay. */
function lapsed(file: Fragment, standing: Extract<Standing, { reason: string }>): Settled {
  const { header, anchors } = file.interface;
  return {
    header,
    anchors: standing.state === 'withdrawn' ? withLapse(anchors, standing) : anchors,
    diagnostics: [lapseWarning(file.uri, standing)],
  };
}

/** A reason that a person has written is not ours to remove. */
function statesLapse({ name, tags: { reason } }: Anchor): boolean {
  return name === CREDENTIALS && (reason === GEOMETRY_CHANGED || reason === UNRECORDED);
}

function withoutLapse(anchors: Anchor[]): Anchor[] {
  return anchors.map((anchor) => {
    const { reason: _, ...tags } = anchor.tags;
    return statesLapse(anchor) ? { ...anchor, tags } : anchor;
  });
}

function warning(uri: string, code: string, message: string): Diagnostic {
  return { ...wholeFileError(uri, code, message), severity: 'warning' };
}
