import { pace } from '../../model/pace.ts';
import { MASTERS } from '../../model/sources/source.ts';
import { folded } from '../../model/sources/spellings.ts';
import { type IndexedFile, type LinkRow, linksTo } from '../../storage/catalog/link-index.ts';
import { namesOf, visibleRepositories } from '../../storage/catalog/repositories.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { ReadContext } from '../hosted/context.ts';
import type { DefaultBranches } from '../hosted/default-branches.ts';
import { isAt, type Revision } from '../hosted/revision.ts';

export interface Dependent {
  link: LinkRow;
  holder: IndexedFile;
  at: Revision;
}

/** A master file also goes by its folder's path. */
export function withFolders(paths: string[]): string[] {
  return paths.flatMap((path) =>
    MASTERS.includes(path.replace(/.*\//s, '')) ? [path, path.replace(/\/?[^/]*$/, '')] : [path],
  );
}

/** The index has the relative path of an external reference in one form, whatever its capitals. */
async function linksToPaths(
  catalog: ReadContext['catalog'],
  names: string[],
  paths: string[],
  exceptForwardsOf: string | undefined,
): ReturnType<typeof linksTo> {
  const [exact, byForm] = [new Set(paths), new Map(paths.map((path) => [folded(path), path]))];
  const rows = await linksTo(catalog, names, [...new Set([...paths, ...byForm.keys()])], exceptForwardsOf);
  const stubs = new Set<string>();
  return rows.flatMap((row) => {
    if (row.kind !== 'external' || row.revision !== '') return exact.has(row.path) ? [row] : [];
    const path = byForm.get(folded(row.path)) as string;
    // An index that an earlier release wrote has a row for each of several spellings.
    const key = JSON.stringify([row.holder, row.line, path]);
    return stubs.size < stubs.add(key).size ? [{ ...row, path }] : [];
  });
}

/**
 * The links to some files of a revision, and to some UUIDs, whoever may see them: from that revision
 * itself, and from the default branch of any repository. `reaches` says which named revisions count.
 */
export async function dependentsOf(
  context: Pick<ReadContext, 'catalog' | 'indexed' | 'ownOrigins'>,
  branches: DefaultBranches,
  target: Revision,
  {
    paths,
    uuids,
    exceptForwardsOf,
  }: { paths: string[]; uuids: string[]; exceptForwardsOf?: string | undefined },
  reaches: (revision: string, path: string) => Promise<boolean>,
): Promise<Dependent[]> {
  await context.indexed();
  const { id } = target.repository;
  const rows = [
    ...(await linksToPaths(
      context.catalog,
      namesOf(target.repository),
      withFolders(paths),
      exceptForwardsOf,
    )),
    ...(await linksTo(context.catalog, [''], uuids)),
  ];
  const [found, present] = [[] as Dependent[], new Map<string, boolean>()];
  for (const { holder, ...link } of rows) {
    await pace();
    if (link.origin !== '' && !context.ownOrigins.includes(link.origin)) continue;
    const relative = link.revision === '' && link.repository !== '';
    if (!relative && link.repository !== '' && !(await reaches(link.revision, link.path))) continue;
    const isOwn = holder.repository_id === id;
    const version = `${holder.blob} ${holder.path}`;
    if (isOwn && !present.has(version)) present.set(version, await isAt(target, holder));
    const at = isOwn && present.get(version) ? target : relative ? undefined : await branches.holding(holder);
    // Where the revision is the default branch, git may still have that branch's old files.
    if (at === target || (at && !(isOwn && at.name === target.name))) found.push({ link, holder, at });
  }
  return found;
}

/**
 * Finds the indirect dependents of `paths`: those that link to one of the revision's own files that depend on
 * them. `splitMasters` are among the direct ones. Such a master has a forward for each occurrence of an assembly, and
 * is known to depend on the change already, so its forwards into its own folder are passed over.
 */
export async function furtherDependents(
  context: Pick<ReadContext, 'catalog' | 'indexed' | 'ownOrigins'>,
  branches: DefaultBranches,
  target: Revision,
  paths: string[],
  direct: Dependent[],
  reaches: (revision: string) => Promise<boolean>,
  splitMasters: Set<string>,
): Promise<Dependent[]> {
  const masterOf = (path: string): string | undefined =>
    [path.replace(/[^/]*$/, MASTERS[0] as string)].find((master) => splitMasters.has(master));
  const [asked, found] = [new Set(paths), [] as Dependent[][]];
  for (let last = direct; ; ) {
    const next = new Set(
      last.flatMap(({ at, holder: { path } }) => (at === target && !asked.has(path) ? path : [])),
    );
    if (next.size === 0) return found.flat();
    for (const path of next) asked.add(path);
    const lists: Dependent[][] = [];
    for (const [exceptForwardsOf, some] of Map.groupBy(next, masterOf))
      lists.push(
        await dependentsOf(context, branches, target, { paths: some, uuids: [], exceptForwardsOf }, reaches),
      );
    last = lists.flat();
    found.push(last);
  }
}

/** A link to what its repository's owner cannot read never worked, and must not let a stranger hold up a push. */
export async function thoseThatMayRead<User extends Pick<Dependent, 'at'>>(
  { catalog }: Pick<Stores, 'catalog'>,
  { repository }: Pick<Revision, 'repository'>,
  dependents: User[],
): Promise<User[]> {
  const allowed: User[][] = [];
  for (const [id, theirs] of Map.groupBy(dependents, ({ at }) => at.repository.ownerId))
    if ((await visibleRepositories(catalog, { id }, repository)).length > 0) allowed.push(theirs);
  return allowed.flat();
}
