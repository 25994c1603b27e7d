/**
 * Finds the releases that a change adds, alters or removes. A linker takes a file of any name, and a member of an
 * archive too, so this opens every changed file and not only those that the index knows as models.
 */
import type { Content } from '../../model/content/content.ts';
import { ExpansionBudget } from '../../model/content/expansion.ts';
import { isZip, openZip } from '../../model/content/zip.ts';
import { Failure } from '../../model/failure.ts';
import { releaseRecord } from '../../model/release/record.ts';
import { fileClaimsRelease } from '../../model/release/standing.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import type { FileChange } from '../../storage/git/history.ts';
import type { ResolverContext } from '../hosted/context.ts';
import { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { dependentsOf } from '../link-index/dependents.ts';

/** A file is read alone here, so its address does not matter. */
const ANY_ADDRESS = 'http://here.invalid/file';

/** A `bound` release has a record of its geometry, and an `unbound` one is taken at its word. */
type Claim = 'bound' | 'unbound' | undefined;

/** Gives the paths of the files that hold those releases. `aliases` are the names by which links mean the revision. */
export async function alteredReleases(
  context: ResolverContext,
  after: Revision,
  aliases: string[],
  changes: FileChange[],
): Promise<string[]> {
  const claimAt = async (blob: string | undefined): Promise<Claim> => {
    const content = blob === undefined ? undefined : await after.objects.file(blob);
    // What is uploaded to Git LFS later may be anything.
    return content?.awaits ? 'unbound' : content && claimIn(context, content);
  };
  const altered: string[] = [];
  for (const { path, before, after: blob } of changes)
    if ((await claimAt(blob)) || (await claimAt(before))) altered.push(path);

  // A bound release lapses when a file below it changes. An unbound one would pass to the new geometry.
  const [branches, seen] = [new DefaultBranches(context), new Set(changes.map(({ path }) => path))];
  for (let paths = [...seen]; paths.length > 0; ) {
    const users = await dependentsOf(context, branches, after, { paths, uuids: [] }, async (name) =>
      aliases.includes(name),
    );
    paths = [];
    for (const { at, holder } of users) {
      if (at !== after || seen.has(holder.path)) continue;
      seen.add(holder.path);
      paths.push(holder.path);
      if ((await claimAt(holder.blob)) === 'unbound') altered.push(holder.path);
    }
  }
  return altered;
}

async function claimIn(
  context: ResolverContext,
  content: Content,
  archive?: { budget: ExpansionBudget; depth: number },
): Promise<Claim> {
  const { limits, reader } = context;
  if (!(await isZip(content))) {
    const source = { open: async () => ({ uri: ANY_ADDRESS, content }) };
    const file = await new Resolver({ limits, reader: reader.for(context), source })
      .open(ANY_ADDRESS)
      .catch(unreadable);
    if (typeof file !== 'object') return file;
    if (!fileClaimsRelease(file)) return undefined;
    return releaseRecord(file.interface.header) ? 'bound' : 'unbound';
  }
  const { budget, depth } = archive ?? { budget: new ExpansionBudget(content.size ?? 0, limits), depth: 0 };
  // Nothing can be linked to that lies deeper than this.
  if (depth >= limits.archiveNesting) return undefined;
  const zip = await openZip(content, budget, limits).catch(unreadable);
  if (typeof zip !== 'object') return zip;
  let found: Claim;
  for (const open of zip.members.values()) {
    const claim = await open()
      .then((member) => claimIn(context, member, { budget, depth: depth + 1 }))
      .catch(unreadable);
    if (claim === 'unbound') return claim;
    found ??= claim;
  }
  return found;
}

/** A file that is no model releases nothing. Of one that is beyond a limit, that is not known. */
function unreadable(error: unknown): Claim {
  if (!(error instanceof Failure) || error.code === 'busy') throw error;
  return error.code === 'limit' ? 'unbound' : undefined;
}
