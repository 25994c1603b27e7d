import { createUser } from '../../../storage/catalog/accounts.ts';
import { openInstallation, type StorageLocations, using } from '../../../storage/installation/open.ts';

/**
 * Makes an account, whether or not a server is running. The token is given once; only its hash is kept.
 * `where` may be a data folder.
 */
export function addUser(
  where: string | StorageLocations,
  name: string,
): Promise<{ user: string; token: string }> {
  const locations = typeof where === 'string' ? { data: where } : where;
  return using(openInstallation(locations), ({ catalog }) => createUser(catalog, name, false));
}
