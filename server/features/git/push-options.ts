/** What `git push -o` asks for. An option that cannot be honoured refuses the push. */
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { ALLOW_BROKEN } from '../../commits/push.ts';
import type { ReadContext } from '../../hosted/context.ts';
import type { Unborn } from '../../hosted/create-repository.ts';
import type { Push } from './push-request.ts';

const OPTIONS = ['public', 'private', ALLOW_BROKEN];

/** Gives true for `-o public`, false for `-o private`, and undefined if the push has neither. */
export function wantsPublic({ options }: Push): boolean | undefined {
  return options.includes('public') || (options.includes('private') ? false : undefined);
}

export async function objectionToOptions(
  { git, caller }: Pick<ReadContext, 'caller' | 'git'>,
  push: Push,
  repository: Repository | Unborn,
): Promise<string | undefined> {
  const unknown = push.options.find((option) => !OPTIONS.includes(option));
  if (unknown !== undefined)
    return `There is no option -o ${JSON.stringify(unknown.slice(0, 100))}. The options are ${OPTIONS.join(', ')}.`;
  if (push.options.includes('public') && push.options.includes('private'))
    return 'A repository cannot be both -o public and -o private. Give one of them.';
  const wanted = wantsPublic(push);
  if (!('id' in repository))
    return wanted && repository.owner.role !== 'owner'
      ? `Only an owner of ${repository.owner.name} may make a public repository. Push without -o public, and ask them.`
      : undefined;
  if (wanted === undefined || wanted === repository.public) return undefined;
  const option = `-o ${wanted ? 'public' : 'private'}`;
  if (repository.access !== 'owner')
    return `Only ${repository.owner} may change who sees this repository. Ask them, or push without ${option}.`;
  // Git LFS makes the repository before git's first push reaches it.
  if (caller?.scope === 'full' || (await git.branches(repository.id)).length === 0) return undefined;
  return `After the first push, ${option} needs a token of scope full, and this one has ${caller?.scope}. Use another, or change it in the repository's settings.`;
}
