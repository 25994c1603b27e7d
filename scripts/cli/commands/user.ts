import { resolve } from 'node:path';
import type { Command } from 'commander';
import { defaultServerLimits } from '../../../server/limits.ts';
import {
  type AccountSummary,
  endAccess,
  listAccounts,
  offerPasswordReset,
  removeAccount,
  updateAccount,
} from '../../../storage/catalog/administration.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { isDataFolder } from '../../../storage/installation/format.ts';
import { command, parseOrigin } from '../options.ts';
import { print, printOnStandardError, type Report } from '../report.ts';
import { type LocationOptions, locationsOf, setting, withLocations } from '../settings.ts';

interface Change {
  description: string;
  change(catalog: Catalog, name: string): Promise<AccountSummary>;
}

const CHANGES: Record<string, Change> = {
  disable: {
    description: 'lock a user out',
    change: (catalog, name) => updateAccount(catalog, name, { disabled: true }),
  },
  enable: {
    description: 'let a disabled user in again',
    change: (catalog, name) => updateAccount(catalog, name, { disabled: false }),
  },
  promote: {
    description: 'make a user an admin',
    change: (catalog, name) => updateAccount(catalog, name, { admin: true }),
  },
  demote: {
    description: 'make an admin an ordinary user',
    change: (catalog, name) => updateAccount(catalog, name, { admin: false }),
  },
  'end-tokens': {
    description: "end all of a user's tokens and sessions",
    change: (catalog, name) => endAccess(catalog, name, 'tokens'),
  },
  'end-sessions': {
    description: 'sign a user out in every browser',
    change: (catalog, name) => endAccess(catalog, name, 'sessions'),
  },
};

function lineOf({ user, admin, disabled, repositories, tokens, sessions }: AccountSummary): string {
  const standing = `${disabled ? 'disabled' : 'active'} ${admin ? 'admin' : 'user'}`;
  return `${user}: ${standing} (repositories: ${repositories}, tokens: ${tokens}, sessions: ${sessions})`;
}

/** A running server looks up each token afresh, so it heeds what is changed here at once. */
async function inCatalog(
  options: LocationOptions,
  work: (catalog: Catalog) => Promise<Report>,
): Promise<void> {
  const { openInstallation, requireDataFolder, using } = await import(
    '../../../storage/installation/open.ts'
  );
  const places = locationsOf(options);
  requireDataFolder(places.data);
  print(await using(openInstallation(places), ({ catalog }) => work(catalog)), options.json);
}

async function add(name: string, options: LocationOptions): Promise<void> {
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
}

function list(options: LocationOptions): Promise<void> {
  return inCatalog(options, async (catalog) => {
    const users = await listAccounts(catalog);
    return { json: { users }, lines: users.map(lineOf) };
  });
}

function resetPassword(name: string, options: LocationOptions & { publicUrl: string }): Promise<void> {
  const { adminResetMs } = { ...defaultServerLimits, ...options.limit };
  return inCatalog(options, async (catalog) => {
    const json = await offerPasswordReset(catalog, name, {
      origin: options.publicUrl,
      lifetimeMs: adminResetMs,
    });
    return { json, lines: [`Give ${name} this link, which works once, until ${json.expiresAt}:`, json.url] };
  });
}

function remove(name: string, options: LocationOptions & { transferTo?: string }): Promise<void> {
  return inCatalog(options, async (catalog) => ({
    json: await removeAccount(catalog, name, options.transferTo),
    lines: [`The account "${name}" is removed. Its name stays taken.`],
  }));
}

export function addUserCommands(program: Command): void {
  const user = program.command('user').description('manage accounts');
  const declare = (usage: string, description: string): Command =>
    withLocations(command(user, usage, description));
  declare('add <name>', 'make an account and print its token').action(add);
  declare('list', 'list the accounts').action(list);
  for (const [verb, { description, change }] of Object.entries(CHANGES))
    declare(`${verb} <name>`, description).action((name: string, options: LocationOptions) =>
      inCatalog(options, async (catalog) => {
        const json = await change(catalog, name);
        return { json, lines: [lineOf(json)] };
      }),
    );
  declare('reset-password <name>', 'print a link with which a user chooses a password')
    .addOption(
      setting('--public-url <origin>', 'the origin that users reach the server by')
        .argParser(parseOrigin)
        .default('http://127.0.0.1:8021'),
    )
    .action(resetPassword);
  declare('remove <name>', 'remove an account for good')
    .option('--transfer-to <owner>', 'the user or organisation that gets its repositories')
    .action(remove);
}
