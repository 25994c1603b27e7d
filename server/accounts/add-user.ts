import { createUser } from '../../storage/catalog/accounts.ts';
import { openCatalog } from '../../storage/catalog/open.ts';

/** Works with the server up or down. The token is given once; only its hash is kept. */
export async function addUser(data: string, name: string): Promise<{ user: string; token: string }> {
  const catalog = await openCatalog(data);
  return createUser(catalog, name, false).finally(() => catalog.destroy());
}
