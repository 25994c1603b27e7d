import type { Catalog, Tables } from './tables.ts';

type Name = Tables['settings']['name'];

export async function settingOf(catalog: Catalog, name: Name): Promise<string | undefined> {
  return (await catalog.selectFrom('settings').select('value').where('name', '=', name).executeTakeFirst())
    ?.value;
}

/** Stores a setting unless it has a value already, and gives the value that it then has. */
export async function settle(catalog: Catalog, name: Name, value: string): Promise<string> {
  await catalog
    .insertInto('settings')
    .values({ name, value })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (await settingOf(catalog, name)) as string;
}

export async function changeSetting(catalog: Catalog, name: Name, value: string): Promise<void> {
  await catalog.updateTable('settings').set({ value }).where('name', '=', name).execute();
}
