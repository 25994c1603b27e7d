import type { GitObjects } from './objects.ts';
import { asLines, textFromGit } from './run.ts';
import { shareObjects } from './shared-packs.ts';
import { allRefs } from './unreachable.ts';

/**
 * Gives an empty repository the branches and tags of another, and so no proposal and nothing that was pushed
 * over. The caller holds the lock for repacking `from`.
 */
export async function forkBranches(from: GitObjects, to: GitObjects, defaultBranch: string): Promise<void> {
  const refs = [...(await allRefs(from))].filter(([ref]) => /^refs\/(heads|tags)\//.test(ref));
  await shareObjects(
    from,
    to,
    refs.map(([, id]) => id),
  );
  const commands = asLines(refs.map(([ref, id]) => `create ${ref} ${id}`));
  await textFromGit(to, ['update-ref', '--stdin'], Buffer.from(commands, 'latin1'));
  await textFromGit(to, ['symbolic-ref', 'HEAD', `refs/heads/${defaultBranch}`]);
}
