/** Decides which account a person from the provider is, and keeps its memberships in step with their groups. */
import type { Logger } from 'pino';
import { Failure } from '../../../model/failure.ts';
import { addUser, changingAccounts, passwordOf } from '../../../storage/catalog/accounts.ts';
import { recordActivity } from '../../../storage/catalog/activity.ts';
import { holderOfIdentity, tieIdentity, untieIdentity } from '../../../storage/catalog/identities.ts';
import {
  changeRoles,
  type Named,
  organisationsOf,
  ownerNamed,
} from '../../../storage/catalog/organisations.ts';
import { ACCESS_LEVELS } from '../../../storage/catalog/repositories.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { Problem } from '../../http/problem.ts';
import type { GroupRule, SignOnSettings } from '../../sign-on-settings.ts';
import type { Person } from './provider.ts';
import { Refusal } from './refusal.ts';

interface Context {
  catalog: Catalog;
  log: Logger;
}

/** Gives the user the roles of these rules, and withdraws all others that came from groups. */
async function applyRules({ catalog, log }: Context, user: Named, rules: GroupRule[]): Promise<void> {
  const present = await organisationsOf(catalog, user.id);
  for (const name of new Set([
    ...present.map((each) => each.name),
    ...rules.map((rule) => rule.organisation),
  ])) {
    const group_role =
      ACCESS_LEVELS.findLast((level) =>
        rules.some((rule) => rule.organisation === name && rule.role === level),
      ) ?? null;
    if (group_role === (present.find((each) => each.name === name)?.groupRole ?? null)) continue;
    const organisation = await ownerNamed(catalog, name);
    if (organisation?.isOrganisation)
      await changeRoles(catalog, organisation, user, { group_role }, undefined);
    else log.warn({ organisation: name }, 'a rule for a group names an organisation that does not exist');
  }
}

function rulesFor({ groups }: Person, settings: SignOnSettings): GroupRule[] {
  return settings.groups?.filter(({ group }) => groups.includes(group)) ?? [];
}

async function tie(catalog: Catalog, user: Named, person: Person): Promise<void> {
  await tieIdentity(catalog, user.id, person);
  await recordActivity(catalog, user.id, user, {
    kind: 'account',
    what: 'sign-on',
    before: null,
    after: person.issuer,
  });
}

function nameFrom(knownAs: string): string {
  const plain = knownAs.replace(/@.*/s, '').normalize('NFKD').replace(/\p{M}/gu, '');
  return plain.toLowerCase().replace(/[. ]+/g, '-');
}

/** A name that is taken never leads to the account that has it, since anyone may be able to choose theirs at the provider. */
async function newAccount(catalog: Catalog, person: Person, name = nameFrom(person.knownAs)): Promise<Named> {
  const id = await addUser(catalog, name, false, null).catch((error: unknown) => {
    const isNameAtFault = error instanceof Failure && ['exists', 'invalid-name'].includes(error.code);
    throw isNameAtFault ? new Refusal('needs-name') : error;
  });
  await tie(catalog, { id, name }, person);
  return { id, name };
}

/** Gives the person's account, which is made if they have none. `name` is their own choice of a name for it. */
export function admit(
  { catalog, log }: Context,
  settings: SignOnSettings,
  person: Person,
  name?: string,
): Promise<Named> {
  return changingAccounts(catalog, async (transaction) => {
    const holder = await holderOfIdentity(transaction, person);
    if (holder && holder.state !== 'active') throw new Refusal('disabled');
    if (!holder && settings.signUp === false) throw new Refusal('no-account');
    const user = holder ?? (await newAccount(transaction, person, name));
    await applyRules({ catalog: transaction, log }, user, rulesFor(person, settings));
    return user;
  });
}

/** Lets the person sign on as a user who has proved to be them. */
export function link(
  { catalog, log }: Context,
  settings: SignOnSettings,
  person: Person,
  user: Named,
): Promise<void> {
  return changingAccounts(catalog, async (transaction) => {
    const holder = await holderOfIdentity(transaction, person);
    if (holder && holder.id !== user.id && holder.state !== 'removed') throw new Refusal('linked-elsewhere');
    await tie(transaction, user, person);
    await applyRules({ catalog: transaction, log }, user, rulesFor(person, settings));
  });
}

/** The memberships from groups go too, since no later sign-on could withdraw them. */
export function unlink({ catalog, log }: Context, user: Named): Promise<void> {
  return changingAccounts(catalog, async (transaction) => {
    if ((await passwordOf(transaction, user.id)) === null)
      throw new Problem('no-password', 'Without the provider you could not sign in. Set a password first.');
    await untieIdentity(transaction, user.id);
    await applyRules({ catalog: transaction, log }, user, []);
    await recordActivity(transaction, user.id, user, {
      kind: 'account',
      what: 'sign-on',
      before: 'linked',
      after: null,
    });
  });
}
