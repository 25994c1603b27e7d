import { allProposals, type Proposal } from '../../storage/catalog/proposals.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { allRefs, findUnreachable, type Unreachable } from '../../storage/git/unreachable.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { Pointer } from '../../storage/lfs/pointer.ts';

/** What a repository holds that none of its refs or open proposals needs. */
export interface Leftovers extends Unreachable {
  /** The id that each remaining ref points to. These objects stay, with all that they reach. */
  tips: Map<string, string>;
  /** The server's own refs to leftover commits. */
  refs: string[];
  /** Closed and merged proposals whose commits are left over. */
  proposals: Proposal[];
  largeFiles: Pointer[];
}

/** A proposal has a ref of its own, and one in its author's namespace if it was pushed. */
const PROPOSAL_REF = /^refs\/(proposals|namespaces)\//;

export async function leftoversOf(
  { catalog, largeFiles }: Pick<Stores, 'catalog' | 'largeFiles'>,
  repositoryId: string,
  objects: GitObjects,
): Promise<Leftovers> {
  const [refs, proposals] = [[...(await allRefs(objects))], await allProposals(catalog, repositoryId)];
  const tips = new Map(refs.filter(([ref]) => !PROPOSAL_REF.test(ref)));
  for (const { number, state, head } of proposals)
    if (state === 'open') tips.set(`refs/proposals/${number}`, head);
  const unreachable = await findUnreachable(objects, [...tips.values()]);
  const isLeft = new Set(unreachable.objects);
  return {
    ...unreachable,
    tips,
    refs: refs.flatMap(([ref, id]) => (isLeft.has(id) ? ref : [])),
    proposals: proposals.filter(({ head }) => isLeft.has(head)),
    largeFiles: (await largeFiles.list(repositoryId)).filter(
      ({ oid }) => !unreachable.largeFilesInUse.has(oid),
    ),
  };
}
