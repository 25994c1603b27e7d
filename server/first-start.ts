import { createUser, hasUsers } from '../storage/catalog/accounts.ts';
import { userWithToken } from '../storage/catalog/tokens.ts';
import { createRepository } from './repositories/create.ts';
import type { Services } from './services.ts';

/** Makes the admin, and the demo if asked, when there is no account yet. */
export async function firstStart(
  services: Services,
  demo: boolean,
): Promise<{ user: string; token: string } | undefined> {
  if (await hasUsers(services.catalog)) return undefined;
  const files = demo ? await (await import('../examples/demo.ts')).demoFiles() : undefined;
  const account = await createUser(services.catalog, 'admin', true);
  const admin = await userWithToken(services.catalog, account.token);
  if (admin && files) {
    const { id } = await createRepository(services, admin, 'demo', true);
    await services.git.commit(id, { branch: 'main', author: admin.name, message: 'Add the demo', files });
  }
  return account;
}
