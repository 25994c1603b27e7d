import { Failure } from '../model/failure.ts';
import { createUser, hasUsers } from '../storage/catalog/accounts.ts';
import { userWithToken } from '../storage/catalog/tokens.ts';
import { createRepository } from './hosted/create-repository.ts';
import { catchUp } from './link-index/indexer.ts';
import type { Services } from './services.ts';

/** Makes the admin, and the demo if asked, when there is no account yet. */
export async function firstStart(
  services: Services,
  demo: boolean,
): Promise<{ user: string; token: string } | undefined> {
  if (await hasUsers(services.catalog)) return undefined;
  const files = demo ? await (await import('../examples/demo.ts')).demoFiles() : undefined;
  const account = await createUser(services.catalog, 'admin', true).catch((error: unknown) => {
    // Another server has started at the same moment, and shows the token.
    if (!(error instanceof Failure && error.code === 'exists')) throw error;
  });
  if (!account) return undefined;
  const admin = await userWithToken(services.catalog, account.token);
  if (admin && files) {
    const repository = await createRepository(services, admin, 'demo', true);
    await services.git.commit(repository.id, {
      branch: 'main',
      author: admin.name,
      message: 'Add the demo',
      files,
    });
    await catchUp(services, repository);
  }
  return account;
}
