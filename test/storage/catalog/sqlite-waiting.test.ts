import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { accountNamed, addUser, createUser } from '../../../storage/catalog/accounts.ts';
import { openSqlite } from '../../../storage/catalog/sqlite.ts';
import { folderWith } from '../../support/folder.ts';

test('a command opens and writes while a server in the same process has a transaction', async () => {
  const path = join(folderWith().path, 'catalog.sqlite');
  const server = await openSqlite(path, { threaded: true });
  const beside = async (name, work) => {
    let result;
    await server.transaction().execute(async (transaction) => {
      await addUser(transaction, name, false, null);
      result = work();
      await sleep(20);
    });
    return result;
  };
  const command = await beside('ann', () => openSqlite(path));
  await beside('bob', () => createUser(command, 'cyd', false));
  for (const name of ['ann', 'bob', 'cyd']) expect(await accountNamed(server, name)).toBeDefined();
  await Promise.all([command.destroy(), server.destroy()]);
});
