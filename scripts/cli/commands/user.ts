import { resolve } from 'node:path';
import type { Command } from 'commander';
import { isDataFolder } from '../../../storage/installation/format.ts';
import { command } from '../options.ts';
import { print, printOnStandardError } from '../report.ts';
import { type LocationOptions, locationsOf, withLocations } from '../settings.ts';

export function addUserCommands(program: Command): void {
  withLocations(
    command(
      program.command('user').description('manage accounts'),
      'add <name>',
      'make an account and print its token',
    ),
  ).action(async (name: string, options: LocationOptions) => {
    const { addUser } = await import('../../../server/features/accounts/add-user.ts');
    const places = locationsOf(options);
    const existed = isDataFolder(places.data);
    // Opening creates the data folder, even if the name is refused afterwards.
    const json = await addUser(places, name).finally(() => {
      if (!existed && isDataFolder(places.data))
        printOnStandardError([
          `note: ${resolve(places.data)} held no installation, so a new one was made. If you meant another, name its folder with --data.`,
        ]);
    });
    print(
      { json, lines: [`The account "${json.user}" has this token, which is not shown again: ${json.token}`] },
      options.json,
    );
  });
}
