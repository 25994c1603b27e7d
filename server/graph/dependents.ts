import { MASTERS } from '../../model/link/source.ts';
import {
  type FileVersion,
  type IndexedFile,
  type LinkRow,
  linksTo,
} from '../../storage/catalog/link-index.ts';
import { allRepositories, type RepositoryName } from '../../storage/catalog/repositories.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import type { Viewer } from '../services.ts';

/** A revision of a repository. `commit` is undefined where it does not exist. */
export interface Revision {
  repository: RepositoryName;
  objects: GitObjects;
  name: string;
  commit: string | undefined;
}

export interface Dependent {
  link: LinkRow;
  holder: IndexedFile;
  at: Revision;
}

export async function isAt({ objects, commit }: Revision, { path, blob }: FileVersion): Promise<boolean> {
  return commit !== undefined && (await objects.entryAt(commit, path.split('/')))?.id === blob;
}

/** A master file also goes by its folder's path. */
export function withFolders(paths: string[]): string[] {
  return paths.flatMap((path) =>
    MASTERS.includes(path.replace(/.*\//s, '')) ? [path, path.replace(/\/?[^/]*$/, '')] : [path],
  );
}

/** The default branch of each repository, looked up once. */
export function defaultRevisions({ catalog, git }: Viewer): (repositoryId: string) => Promise<Revision> {
  const known = new Map<string, Promise<Revision>>();
  const lookUp = async (id: string): Promise<Revision> => {
    const [[repository], name] = [await allRepositories(catalog, id), await git.defaultBranch(id)];
    return {
      repository: repository as RepositoryName,
      objects: git.objects(id),
      name,
      commit: await git.objects(id).commitOf('HEAD'),
    };
  };
  return (id) => known.get(id) ?? (known.set(id, lookUp(id)).get(id) as Promise<Revision>);
}

/**
 * The links to some files of a revision, and to some UUIDs, whoever may see them: from that revision
 * itself, and from the default branch of any repository. `reaches` says which named revisions count.
 */
export async function dependentsOf(
  viewer: Viewer,
  target: Revision,
  { paths, uuids }: { paths: string[]; uuids: string[] },
  reaches: (revision: string, path: string) => Promise<boolean>,
): Promise<Dependent[]> {
  await viewer.indexed();
  const { id, owner, name } = target.repository;
  const rows = [
    ...(await linksTo(viewer.catalog, `${owner}/${name}`, withFolders(paths))),
    ...(await linksTo(viewer.catalog, '', uuids)),
  ];
  const defaultOf = defaultRevisions(viewer);
  const found: Dependent[] = [];
  for (const { holder, ...link } of rows) {
    if (link.origin !== '' && !viewer.ownOrigins.includes(link.origin)) continue;
    const relative = link.revision === '' && link.repository !== '';
    if (!relative && link.repository !== '' && !(await reaches(link.revision, link.path))) continue;
    const isOwn = holder.repository_id === id;
    const at =
      isOwn && (await isAt(target, holder))
        ? target
        : relative
          ? undefined
          : await defaultOf(holder.repository_id);
    // Where the revision is the default branch, git may still have that branch's old files.
    if (at === target || (at && !(isOwn && at.name === target.name) && (await isAt(at, holder))))
      found.push({ link, holder, at });
  }
  return found;
}
