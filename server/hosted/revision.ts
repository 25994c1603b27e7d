import type { FileVersion } from '../../storage/catalog/link-index.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { GitObjects } from '../../storage/git/objects.ts';

/** A revision of a repository. `commit` is undefined where it does not exist. */
export interface Revision {
  repository: RepositoryName;
  objects: GitObjects;
  name: string;
  commit: string | undefined;
}

export async function isAt({ objects, commit }: Revision, { path, blob }: FileVersion): Promise<boolean> {
  return commit !== undefined && (await objects.entryAt(commit, path.split('/')))?.id === blob;
}
