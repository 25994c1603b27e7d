import type { Stores } from '../../storage/installation/open.ts';
import { Problem } from '../http/problem.ts';

/** Gives the branch that a request names, or else the default one, which may have no commit yet. */
export async function requireBranch(
  { git }: Pick<Stores, 'git'>,
  repositoryId: string,
  asked: string | undefined,
): Promise<string> {
  const defaultBranch = await git.defaultBranch(repositoryId);
  const branch = asked ?? defaultBranch;
  if (branch === defaultBranch || (await git.branches(repositoryId)).includes(branch)) return branch;
  throw new Problem('not-a-branch', `${branch} is not a branch. Choose one, or push it first.`);
}
