/** What a purge would delete and break, for its owner to read first. */
import { createHash } from 'node:crypto';
import type { FileVersion } from '../../../storage/catalog/link-index.ts';
import { locksOf } from '../../../storage/catalog/locks.ts';
import { allRepositories, namesOf, type Repository } from '../../../storage/catalog/repositories.ts';
import { linksPinning } from '../../../storage/catalog/withdrawal.ts';
import { requireReadableRefs } from '../../../storage/git/damage.ts';
import { branchHeads, onAnyBranch } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { countOwnCommits, pathsOfUnreachable } from '../../../storage/git/unreachable.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { readableBy } from '../../hosted/access.ts';
import { fileUri, presentName } from '../../hosted/address.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import { type Leftovers, leftoversOf } from '../../hosted/leftovers.ts';
import { isAt, type Revision } from '../../hosted/revision.ts';
import { holderUri } from '../../link-index/backlinks.ts';

export interface BrokenLink {
  /** The file that has the link. */
  uri: string;
  line: number;
  target: string;
}

export interface PurgePlan {
  /** A hash of this list. A purge is refused if the list has changed since. */
  plan: string;
  /** Whether a purge would delete anything. */
  isEmpty: boolean;
  commits: string[];
  paths: string[];
  largeFiles: string[];
  proposals: number[];
  /** The Git LFS locks on purged paths that no branch has. They would keep those names known. */
  locks: { id: string; path: string; holder: string }[];
  /** The links on this server that would break. Those in files that the owner may not read are only counted. */
  links: BrokenLink[];
  hiddenLinks: number;
  /** The damaged repositories whose links may be missing from the list. Private ones are only counted. */
  damaged: string[];
  hiddenDamaged: number;
  /** Open proposals and other refs that keep commits which no branch or tag reaches. */
  keptBy: { ref: string; commits: number }[];
}

export async function planPurge(
  context: ReadContext & Pick<Stores, 'largeFiles'>,
  repository: Repository,
): Promise<{ plan: PurgePlan; leftovers: Leftovers }> {
  const objects = context.git.objectsFor(repository);
  const leftovers = await leftoversOf(context, repository.id, objects);
  const largeFiles = leftovers.largeFiles.map(({ oid }) => oid);
  const broken = await linksInto(context, repository, objects, new Set(leftovers.commits));
  const paths = await pathsOfUnreachable(objects, leftovers);
  const locks = await locksLeftOver(context, repository, paths.written);
  const plan = {
    plan: createHash('sha256')
      .update(JSON.stringify([leftovers.objects, largeFiles, locks, broken]))
      .digest('hex'),
    isEmpty: leftovers.objects.length + largeFiles.length === 0,
    commits: leftovers.commits,
    paths: paths.losing,
    largeFiles,
    proposals: leftovers.proposals.map(({ number }) => number),
    locks,
    ...broken,
    keptBy: await keepers(objects, leftovers.tips),
  };
  return { plan, leftovers };
}

async function locksLeftOver(
  { catalog, git }: Pick<Stores, 'catalog' | 'git'>,
  repository: Repository,
  purgedPaths: Set<string>,
): Promise<PurgePlan['locks']> {
  const [isOnBranch, found] = [await onAnyBranch(git.objects(repository.id)), [] as PurgePlan['locks']];
  for (const { id, path, holder } of await locksOf(catalog, repository.id))
    if (purgedPaths.has(path) && !(await isOnBranch(path))) found.push({ id, path, holder });
  return found;
}

async function keepers(objects: GitObjects, tips: Map<string, string>): Promise<PurgePlan['keptBy']> {
  const { named = [], others = [] } = Object.groupBy(tips, ([ref]) =>
    /^refs\/(heads|tags)\//.test(ref) ? 'named' : 'others',
  );
  const [branchesAndTags, found] = [named.map(([, id]) => id), [] as PurgePlan['keptBy']];
  for (const [ref, id] of others) {
    const commits = await countOwnCommits(objects, id, branchesAndTags);
    if (commits > 0) found.push({ ref: Buffer.from(ref, 'latin1').toString(), commits });
  }
  return found;
}

/** The links that pin one of the commits, from any branch of any repository here. */
async function linksInto(
  context: ReadContext,
  repository: Repository,
  objects: GitObjects,
  commits: Set<string>,
): Promise<Pick<PurgePlan, 'links' | 'hiddenLinks' | 'damaged' | 'hiddenDamaged'>> {
  await context.indexed();
  const defaults = new DefaultBranches(context);
  const [branchWith, mayRead] = [branchFinder(context, defaults), readableBy(context)];
  const found = { links: [] as BrokenLink[], hiddenLinks: 0 };
  for (const { holder, origin, revision, path, anchor, line } of await linksPinning(
    context.catalog,
    namesOf(repository),
  )) {
    if (origin !== '' && !context.ownOrigins.includes(origin)) continue;
    if (!commits.has((await objects.commitOf(revision)) ?? '')) continue;
    const at = await branchWith(holder);
    if (!at) continue;
    const target =
      fileUri(context.origin, { ...presentName(repository), revision, path: path.split('/') }) +
      (anchor && `#${anchor}`);
    if (await mayRead(at.repository))
      found.links.push({ uri: holderUri(context.origin, { at, holder }), line, target });
    else found.hiddenLinks++;
  }
  const { names, hidden } = await defaults.skipped();
  return { ...found, damaged: names, hiddenDamaged: hidden };
}

/** Finds a branch that has a version of a file, the default one if it does. `defaults` notes a damaged repository. */
function branchFinder(
  context: Pick<ReadContext, 'catalog' | 'git'>,
  defaults: DefaultBranches,
): (file: FileVersion) => Promise<Revision | undefined> {
  const heads = new Map<string, Map<string, string>>();
  return async (file) => {
    const onDefault = await defaults.holding(file);
    const [repository] = onDefault ? [] : await allRepositories(context.catalog, file.repository_id);
    if (!repository) return onDefault;
    return defaults.unlessDamaged(repository, async () => {
      const objects = context.git.objects(repository.id);
      if (!heads.has(repository.id)) {
        await requireReadableRefs(objects);
        heads.set(repository.id, await branchHeads(objects));
      }
      for (const [name, commit] of heads.get(repository.id) ?? []) {
        const branch = { repository, objects, name, commit };
        if (await isAt(branch, file)) return branch;
      }
      return undefined;
    });
  };
}
