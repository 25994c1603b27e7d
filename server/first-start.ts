import { Failure } from '../model/failure.ts';
import { createUser, hasUsers } from '../storage/catalog/accounts.ts';
import { userWithToken } from '../storage/catalog/tokens.ts';
import type { Services } from './services.ts';

/** Makes the admin, and the demo if asked, when there is no account yet. */
export async function firstStart(
  services: Services,
  demo: boolean,
): Promise<{ user: string; token: string } | undefined> {
  if (await hasUsers(services.catalog)) return undefined;
  const addDemo = demo ? await (await import('./add-demo.ts')).prepareDemo(services) : undefined;
  const account = await createUser(services.catalog, 'admin', true).catch((error: unknown) => {
    // Another server has started at the same moment, and shows the token.
    if (!(error instanceof Failure && error.code === 'exists')) throw error;
  });
  if (!account) return undefined;
  const admin = await userWithToken(services.catalog, account.token);
  if (admin) await addDemo?.(admin);
  return account;
}
