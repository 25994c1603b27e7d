/**
 * What an admin does to accounts through the API, and the operator by commands. Each change is logged under its `actor`,
 * which is undefined for the operator.
 */
import { Failure } from '../../model/failure.ts';
import { type Account, changingAccounts, requireAccount } from './accounts.ts';
import { type Actor, recordActivity } from './activity.ts';
import { changeRoles, type Named, organisationsOf, ownerNamed, retireOwner } from './organisations.ts';
import { relocate } from './relocation.ts';
import { allRepositories, updateRepository } from './repositories.ts';
import { createResetLink, endResetLinks } from './reset-links.ts';
import type { Catalog } from './tables.ts';
import { endSessions, endTokens } from './tokens.ts';

export interface AccountSummary {
  user: string;
  admin: boolean;
  disabled: boolean;
  createdAt: string;
  repositories: number;
  tokens: number;
  sessions: number;
}

/** Lists people's accounts by name. `only` narrows the list to one. */
export async function listAccounts(catalog: Catalog, only?: string): Promise<AccountSummary[]> {
  const now = new Date().toISOString();
  const rows = await catalog
    .selectFrom('users')
    .select(['name', 'admin', 'state', 'created_at'])
    .select(({ selectFrom, fn }) => {
      const tokens = selectFrom('tokens')
        .select(fn.countAll().as('count'))
        .whereRef('tokens.user_id', '=', 'users.id')
        .where((row) => row.or([row('expires_at', 'is', null), row('expires_at', '>', now)]));
      return [
        selectFrom('repositories')
          .select(fn.countAll().as('count'))
          .whereRef('owner_id', '=', 'users.id')
          .as('repositories'),
        tokens.where('session', '=', 0).as('tokens'),
        tokens.where('session', '=', 1).as('sessions'),
      ];
    })
    .where('organisation', '=', 0)
    .where('state', '!=', 'removed')
    .$if(only !== undefined, (query) => query.where('name', '=', only as string))
    .orderBy('name')
    .execute();
  return rows.map((row) => ({
    user: row.name,
    admin: row.admin === 1,
    disabled: row.state === 'disabled',
    createdAt: row.created_at,
    repositories: Number(row.repositories),
    tokens: Number(row.tokens),
    sessions: Number(row.sessions),
  }));
}

/** Finds an account, changes it in one transaction, and gives it as it then is. */
function changing(
  catalog: Catalog,
  name: string,
  change: (transaction: Catalog, account: Account) => Promise<void>,
): Promise<AccountSummary> {
  return changingAccounts(catalog, async (transaction) => {
    await change(transaction, await requireAccount(transaction, name));
    return (await listAccounts(transaction, name))[0] as AccountSummary;
  });
}

function record(
  catalog: Catalog,
  { id }: Account,
  actor: Actor,
  what: string,
  before: string | null,
  after: string,
): Promise<void> {
  return recordActivity(catalog, id, actor, { kind: 'account', what, before, after });
}

function stateOf({ disabled }: Pick<Account, 'disabled'>): 'active' | 'disabled' {
  return disabled ? 'disabled' : 'active';
}

async function requireOtherAdmin(catalog: Catalog, account: Account): Promise<void> {
  if (!account.admin || account.disabled) return;
  const other = await catalog
    .selectFrom('users')
    .select('id')
    .where('admin', '=', 1)
    .where('state', '=', 'active')
    .where('id', '!=', account.id)
    .executeTakeFirst();
  if (!other)
    throw new Failure('last-admin', `${account.name} is the last admin. Make another user an admin first.`);
}

/** A disabled user's sessions and reset links end. Their tokens are kept, and count again once they are enabled. */
export function updateAccount(
  catalog: Catalog,
  name: string,
  wanted: { disabled?: boolean | undefined; admin?: boolean | undefined },
  actor?: Actor,
): Promise<AccountSummary> {
  return changing(catalog, name, async (transaction, account) => {
    const { disabled = account.disabled, admin = account.admin } = wanted;
    if (disabled || !admin) await requireOtherAdmin(transaction, account);
    const state = stateOf({ disabled });
    await transaction
      .updateTable('users')
      .set({ state, admin: Number(admin) })
      .where('id', '=', account.id)
      .execute();
    if (disabled) {
      await endSessions(transaction, account.id);
      await endResetLinks(transaction, account.id);
    }
    if (disabled !== account.disabled)
      await record(transaction, account, actor, name, stateOf(account), state);
    if (admin !== account.admin)
      await record(transaction, account, actor, 'admin', String(account.admin), String(admin));
  });
}

/** Ending the tokens ends the sessions too, since a session could make new tokens. */
export function endAccess(
  catalog: Catalog,
  name: string,
  what: 'tokens' | 'sessions',
  actor?: Actor,
): Promise<AccountSummary> {
  return changing(catalog, name, async (transaction, account) => {
    await (what === 'tokens' ? endTokens : endSessions)(transaction, account.id);
    await record(transaction, account, actor, what, null, 'ended');
  });
}

/** Gives a link with which the user chooses a password. The present one works until then. */
export function offerPasswordReset(
  catalog: Catalog,
  name: string,
  { origin, lifetimeMs }: { origin: string; lifetimeMs: number },
  actor?: Actor,
): Promise<{ user: string; url: string; expiresAt: string }> {
  return changingAccounts(catalog, async (transaction) => {
    const account = await requireAccount(transaction, name);
    if (account.disabled)
      throw new Failure(
        'disabled',
        `${name} is disabled, and could not use a link. Enable the account first.`,
      );
    await record(transaction, account, actor, 'reset link', null, 'made');
    return { user: name, ...(await createResetLink(transaction, account.id, origin, lifetimeMs, 'admin')) };
  });
}

/** They keep their names, so that relative links between them still hold. */
async function transferRepositories(
  transaction: Catalog,
  from: Account,
  name: string,
  actor: Named | undefined,
): Promise<void> {
  const heir = await ownerNamed(transaction, name);
  if (!heir || heir.id === from.id)
    throw new Failure('no-user', `There is no other user or organisation ${name}. Check the name.`);
  for (const repository of await allRepositories(transaction)) {
    if (repository.ownerId !== from.id) continue;
    const to = { owner: heir.name, ownerId: heir.id, name: repository.name };
    await relocate(transaction, repository, to, actor).catch((error: unknown) => {
      if (!(error instanceof Failure && error.code === 'exists')) throw error;
      throw new Failure(
        'exists',
        `${name} has or had a repository named ${to.name}. Name another owner, such as a new organisation.`,
      );
    });
    await updateRepository(transaction, repository.id, { offered_to: null });
  }
}

/**
 * Removes a user for good. What they wrote keeps their name. Their identity at an OpenID provider stays tied to the
 * removed account, so that signing on does not just make them a new one.
 */
export function removeAccount(
  catalog: Catalog,
  name: string,
  transferTo: string | undefined,
  actor?: Named,
): Promise<{ user: string }> {
  return changingAccounts(catalog, async (transaction) => {
    const account = await requireAccount(transaction, name);
    await requireOtherAdmin(transaction, account);
    for (const organisation of await organisationsOf(transaction, account.id))
      await changeRoles(transaction, organisation, account, { given_role: null, group_role: null }, actor);
    if (transferTo !== undefined) await transferRepositories(transaction, account, transferTo, actor);
    await transaction
      .updateTable('repositories')
      .set({ offered_to: null })
      .where('offered_to', '=', account.id)
      .execute();
    await retireOwner(
      transaction,
      account,
      'Name an owner to transfer them to, or disable the account instead, which leaves them in place.',
    );
    for (const table of ['tokens', 'reset_links', 'locks', 'mail_addresses', 'notifications'] as const)
      await transaction.deleteFrom(table).where('user_id', '=', account.id).execute();
    await record(transaction, account, actor, name, stateOf(account), 'removed');
    return { user: name };
  });
}
