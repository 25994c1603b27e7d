import type { Command } from 'commander';
import { command } from '../options.ts';
import { print } from '../report.ts';
import { type PlaceOptions, placesOf, withPlaces } from '../settings.ts';

export function addUserCommands(program: Command): void {
  withPlaces(
    command(
      program.command('user').description('manage accounts'),
      'add <name>',
      'make an account and print its token',
    ),
  ).action(async (name: string, options: PlaceOptions) => {
    const { addUser } = await import('../../../server/accounts/add-user.ts');
    const json = await addUser(placesOf(options), name);
    print(
      { json, lines: [`The account "${json.user}" has this token, which is not shown again: ${json.token}`] },
      options.json,
    );
  });
}
