import { join } from 'node:path';
import { sql } from 'kysely';
import { afterAll, expect, test } from 'vitest';
import { openSqlite } from '../../../storage/catalog/sqlite.ts';
import { MAY_BE_LONG } from '../../../storage/catalog/sqlite-threads.ts';
import { folderWith } from '../../support/folder.ts';

const catalog = await openSqlite(join(folderWith().path, 'catalog.sqlite'), { threaded: true });
afterAll(() => catalog.destroy());

const add = (to, name) => to.insertInto('settings').values({ name, value: '' }).execute();
const starting = (prefix) =>
  catalog.selectFrom('settings').select('name').where('name', 'like', `${prefix}%`);

test('while a transaction is open, reads go on without it and writes wait for it', async () => {
  let other;
  const undone = catalog.transaction().execute(async (transaction) => {
    await add(transaction, 'a inside');
    other = add(catalog, 'a outside');
    expect(await starting('a').execute()).toEqual([]);
    expect(await starting('a').modifyEnd(MAY_BE_LONG).execute()).toEqual([]);
    await add(transaction, 'a inside');
  });
  await expect(undone).rejects.toMatchObject({ code: 'SQLITE_CONSTRAINT_PRIMARYKEY' });
  await other;
  expect(await starting('a').execute()).toEqual([{ name: 'a outside' }]);
});

test('long reads that are asked together each get all of their own rows', async () => {
  await sql`with recursive n(i) as (select 1 union all select i + 1 from n where i < 9000)
    insert into settings select iif(i % 2, 'odd', 'even') || i, '' from n`.execute(catalog);
  const long = await Promise.all(
    ['odd', 'even'].map((prefix) => starting(prefix).modifyEnd(MAY_BE_LONG).execute()),
  );
  expect(long).toEqual([await starting('odd').execute(), await starting('even').execute()]);
  expect(long.map(({ length }) => length)).toEqual([4500, 4500]);
});
