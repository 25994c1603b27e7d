import { MASTERS } from '../../../model/sources/source.ts';
import { readableBy } from '../../hosted/access.ts';
import { parseFileAddress } from '../../hosted/address.ts';
import type { ResolverContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import type { Snapshot } from '../../hosted/snapshot.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import { dependentsOf } from '../../link-index/dependents.ts';

/**
 * The files that may release what one of `files` holds: those that the caller may read, that link to it at its own
 * revision, and that have no instances themselves.
 */
export async function possibleReleases(
  context: ResolverContext,
  snapshot: Snapshot,
  files: string[],
): Promise<string[]> {
  const [mayRead, branches, found] = [readableBy(context), new DefaultBranches(context), new Set<string>()];
  const addresses = files.flatMap((file) => {
    const { origin, pathname } = new URL(file);
    return (context.ownOrigins.includes(origin) && parseFileAddress(pathname)) || [];
  });
  const byFolder = Map.groupBy(addresses, ({ owner, repo, revision, path }) =>
    JSON.stringify([owner, repo, revision, path.slice(0, -1)]),
  );
  for (const together of byFolder.values()) {
    const address = together[0] as (typeof addresses)[number];
    const revision = await snapshot.revision(address);
    if (!revision) continue;
    const target = { ...revision, name: address.revision };
    const wanted = {
      paths: together.map(({ path }) => path.join('/')),
      uuids: [],
      exceptForwardsOf: address.path.with(-1, MASTERS[0] as string).join('/'),
    };
    for (const dependent of await dependentsOf(
      context,
      branches,
      target,
      wanted,
      async (name) => name === address.revision,
    ))
      if (dependent.holder.relates === 0 && (await mayRead(dependent.at.repository)))
        found.add(holderUri(context.origin, dependent));
  }
  // The release of the model's own root is known from its summary, and a large master is slow to open.
  return [...found].filter((file) => !files.includes(file)).sort();
}
