/** Whether a product is released, by the model that it is in or by a file that links to it. */
import { noneOnFailure } from '../../failure.ts';
import { claimsRelease, type Standing, standingOf } from '../../release/standing.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { endOf } from '../../resolve/trace.ts';
import type { Register } from './register.ts';
import type { Sheet } from './sheets.ts';
import { offeredIn } from './subject.ts';

/** `uri` is the file that claims the release. */
export type Release = Standing & { uri?: string };

/** Where several files claim a release, the one that holds best counts. */
const RANKS: Standing['state'][] = ['released', 'unbound', 'unverified', 'withdrawn', 'none'];

/** `lineage` is the product and all assemblies above it, since the release of an assembly seals its components too. */
export async function releaseOf(
  resolver: Resolver,
  register: Register,
  lineage: Sheet[],
  others: string[],
): Promise<Release> {
  const own = await register.standing();
  const offered = own.state === 'none' ? undefined : await offeredIn(register);
  const isCovered = own.state !== 'none' && (!offered || lineage.some(({ name }) => name === offered.name));
  const releases: Release[] = isCovered ? [{ ...own, uri: register.uri }] : [];
  for (const uri of others) {
    const file = await resolver.open(uri).catch(noneOnFailure);
    const shape = file && claimsRelease(file.interface.anchors) && file.anchor('shape');
    const end = shape ? await endOf(resolver, shape.item, file) : undefined;
    if (
      file &&
      end &&
      'id' in end &&
      lineage.some((each) => each.file === end.holder.uri && each.shapes?.includes(end.id))
    )
      releases.push({ ...(await standingOf(resolver, file)), uri: file.uri });
  }
  return releases.sort((a, b) => RANKS.indexOf(a.state) - RANKS.indexOf(b.state))[0] ?? { state: 'none' };
}
