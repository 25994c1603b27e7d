/** Finds the releases of a population that do not hold, and the jobs that relied on them. */
import { Failure } from '../failure.ts';
import { linkArguments } from '../p21/call-record.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { offeredGeometry } from './offered.ts';
import { releaseRecord, usedSeals } from './record.ts';
import type { Seal } from './seal.ts';
import { lapseWarning } from './settle.ts';
import { CREDENTIALS, standingOf } from './standing.ts';

export async function releaseFaults(resolver: Resolver, file: Fragment): Promise<Diagnostic[]> {
  const own = await standingOf(resolver, file);
  const faults = 'reason' in own ? [lapseWarning(file.uri, own)] : [];
  const seals = usedSeals(file.interface.header);
  for (const [at, argument] of (linkArguments(file.interface.header) ?? []).entries()) {
    if (!('model' in argument)) continue;
    try {
      const used = await resolver.follow(file, argument.model);
      const fault = seals.has(at) ? await faultOfUse(resolver, used, seals.get(at)) : faultOfEarlyUse(used);
      if (fault) faults.push(wholeFileError(file.uri, ...fault));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const message = `The release that it used cannot be verified. ${error.message}`;
      if (seals.has(at)) faults.push(wholeFileError(file.uri, 'release-unverified', message));
    }
  }
  return faults;
}

type Fault = [code: string, message: string];

const REMEDY = 'Check the job against that geometry, and link it again.';

async function faultOfUse(
  resolver: Resolver,
  used: Fragment,
  seal: Seal | undefined,
): Promise<Fault | undefined> {
  if (!seal)
    return ['release-unverified', `Its !RELEASE_USED record is damaged, or a newer Anchorage wrote it.`];
  const standing = await standingOf(resolver, used);
  if (standing.state === 'unverified')
    return [
      'release-unverified',
      `The release ${used.uri}, which it used, cannot be verified. ${standing.reason}`,
    ];
  if (standing.state === 'withdrawn' || standing.state === 'none') {
    const reason = 'reason' in standing ? standing.reason : used.anchor(CREDENTIALS)?.tags.statusReason;
    const because = typeof reason === 'string' ? ` ${reason}` : '';
    return [
      'release-withdrawn',
      `The release ${used.uri}, which it used, is withdrawn.${because} Hold the job until there is a new release.`,
    ];
  }
  // Two seals of one geometry differ if they were made from different exports.
  const isSame =
    releaseRecord(used.interface.header)?.seal?.hash === seal.hash ||
    (await offeredGeometry(resolver, used))?.fits(seal);
  return isSame
    ? undefined
    : ['release-replaced', `${used.uri} has released another geometry since this link was made. ${REMEDY}`];
}

/** A link with no seal was made before its model had a record, and so before any replacement. */
function faultOfEarlyUse(used: Fragment): Fault | undefined {
  return releaseRecord(used.interface.header)?.isReplacement &&
    used.anchor(CREDENTIALS)?.tags.status === 'released'
    ? ['release-replaced', `${used.uri} has been released anew since this link was made. ${REMEDY}`]
    : undefined;
}
