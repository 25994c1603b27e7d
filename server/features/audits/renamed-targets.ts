import { pace } from '../../../model/pace.ts';
import { findRepository } from '../../hosted/access.ts';
import type { ReadContext } from '../../hosted/context.ts';

/**
 * Brings the addresses that an earlier audit has recorded up to date. Otherwise a file that has changed since
 * would pass for a new one if its repository was renamed too.
 */
export async function underPresentNames(
  context: Pick<ReadContext, 'caller' | 'catalog' | 'origin'>,
  targets: Record<string, string>,
): Promise<Record<string, string>> {
  const [known, renamed] = [new Map<string, string>(), {} as Record<string, string>];
  const present = async (text: string): Promise<string> => {
    const [top, origin, owner = '', name = ''] =
      /^(https?:\/\/[^/]+)\/([^/]+)\/([^/]+)\/at\//.exec(text) ?? [];
    if (!top || origin !== context.origin) return text;
    if (!known.has(top)) {
      const repository = await findRepository(context, owner, name);
      known.set(top, repository ? `${origin}/${repository.owner}/${repository.name}/at/` : top);
    }
    return known.get(top) + text.slice(top.length);
  };
  for (const [key, value] of Object.entries(targets)) {
    renamed[await present(key)] = await present(value);
    await pace();
  }
  return renamed;
}
