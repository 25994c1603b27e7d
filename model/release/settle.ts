/** Brings a file's release up to date, for the operations that write the file. */
import { memoryContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../p21/diagnostics.ts';
import type { Anchor, Interface } from '../p21/value.ts';
import { writeFile } from '../p21/write.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { offeredDigest, offeredGeometry } from './offered.ts';
import { releaseRecord, withReleaseRecord } from './record.ts';
import {
  CREDENTIALS,
  claimsRelease,
  GEOMETRY_CHANGED,
  type Standing,
  standingOf,
  withLapse,
} from './standing.ts';

/**
 * - `release`: a person releases the geometry as it is now.
 * - `replace`: the same, in place of a release whose model has changed.
 * - `keep`: the release stays if it holds, and one without a record is bound.
 * - `doubt`: the same, but the model has changed, so one without a record is withdrawn.
 */
export type Intent = 'release' | 'replace' | 'keep' | 'doubt';

/** All that there is to an interface file, which holds no instances. */
export type Offer = Pick<Interface, 'header' | 'anchors'>;

export interface Settled extends Offer {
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
  if (intent === 'release' || intent === 'replace')
    return bound(resolver, file, intent === 'replace' || record !== undefined || anchors.some(statesLapse));
  if ('reason' in standing) return lapsed(file, standing);
  if (intent === 'doubt') return lapsed(file, { state: 'withdrawn', reason: UNRECORDED });
  return bound(resolver, file, false).catch((error: unknown) => {
    if (!(error instanceof Failure)) throw error;
    return lapsed(file, { state: 'unverified', reason: error.message });
  });
}

/** The same for an interface file that is yet to be written at `uri`. */
export async function settleOffer(
  resolver: Resolver,
  uri: string,
  offer: Offer,
  intent: Intent,
): Promise<Settled> {
  if (!claimsRelease(offer.anchors)) return { ...offer, diagnostics: [] };
  return settleRelease(resolver.with(uri, memoryContent(textOfOffer(offer))), uri, intent);
}

export function textOfOffer({ header, anchors }: Offer): string {
  return writeFile({ header, anchors, references: [], data: [] });
}

export function lapseWarning(
  uri: string,
  { state, reason }: Extract<Standing, { reason: string }>,
): Diagnostic {
  return state === 'withdrawn'
    ? warning(uri, 'release-withdrawn', `The release is withdrawn. ${reason} Review it, and release it anew.`)
    : warning(uri, 'release-unverified', `The release cannot be verified. ${reason}`);
}

async function bound(resolver: Resolver, file: Fragment, isReplacement: boolean): Promise<Settled> {
  const seal = (await offeredGeometry(resolver, file))?.seal();
  if (!seal)
    throw new Failure(
      'nothing-to-release',
      `The anchor shape of ${file.uri} leads to no instance. Point it at the shape of a product.`,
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
function statesLapse({ name, tags: { statusReason: reason } }: Anchor): boolean {
  return name === CREDENTIALS && (reason === GEOMETRY_CHANGED || reason === UNRECORDED);
}

function withoutLapse(anchors: Anchor[]): Anchor[] {
  return anchors.map((anchor) => {
    const { statusReason: _, ...tags } = anchor.tags;
    return statesLapse(anchor) ? { ...anchor, tags } : anchor;
  });
}

function warning(uri: string, code: string, message: string): Diagnostic {
  return wholeFileWarning(uri, code, message);
}
