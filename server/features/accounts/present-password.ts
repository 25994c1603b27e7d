import { passwordOf } from '../../../storage/catalog/accounts.ts';
import { Problem } from '../../http/problem.ts';
import type { RequestContext } from '../../services.ts';
import { passwordMatches } from './passwords.ts';

/** A token is proof enough, so that it can replace a forgotten password. An open browser is not. */
export async function requirePresentPassword(
  { catalog, session }: Pick<RequestContext, 'catalog' | 'session'>,
  userId: string,
  given = '',
): Promise<void> {
  const stored = await passwordOf(catalog, userId);
  if (session && stored !== null && !(await passwordMatches(given, stored)))
    throw new Problem('bad-password', 'The present password is wrong. Try again.', { status: 403 });
}
