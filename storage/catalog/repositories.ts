import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { User } from './accounts.ts';
import { type Actor, recordingChange } from './activity.ts';
import { prepared } from './prepared.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog, Tables } from './tables.ts';

export type Access = 'read' | 'write' | 'owner';

/** From the least to the most. */
export const ACCESS_LEVELS = ['read', 'write', 'owner'] as const satisfies Access[];

export interface RepositoryName {
  id: string;
  owner: string;
  ownerId: string;
  name: string;
  /** What it was called before, as `OWNER/REPO`. Links may still use these names. */
  formerNames: string[];
}

/** Every `OWNER/REPO` that leads to a repository, the present one first. */
export function namesOf({ owner, name, formerNames }: RepositoryName): string[] {
  return [`${owner}/${name}`, ...formerNames];
}

/** A repository as one caller may use it. */
export interface Repository extends RepositoryName {
  public: boolean;
  description: string;
  archived: boolean;
  access: Access;
  /** The caller is the owner, a member or a collaborator, and does not merely read what is public. */
  collaborates: boolean;
}

/**
 * What has been shared with the caller's organisations. The caller writes only if both the organisation and they as its
 * member may. As text, `write` is greater than `read`.
 */
function sharedThroughMembership(catalog: Catalog, callerId: string) {
  return catalog
    .selectFrom('collaborators')
    .innerJoin('members', 'members.organisation_id', 'collaborators.user_id')
    .where('members.user_id', '=', callerId)
    .groupBy('repository_id')
    .select([
      'repository_id',
      sql<Access>`max(case when members.role = 'read' then 'read' else collaborators.access end)`.as(
        'shared',
      ),
    ]);
}

/** The one place that decides who sees what. */
function visibleTo(catalog: Catalog, callerId: string) {
  return catalog
    .selectFrom('repositories as r')
    .leftJoin('collaborators as c', (join) =>
      join.onRef('c.repository_id', '=', 'r.id').on('c.user_id', '=', callerId),
    )
    .leftJoin('members as m', (join) =>
      join.onRef('m.organisation_id', '=', 'r.owner_id').on('m.user_id', '=', callerId),
    )
    .leftJoin(sharedThroughMembership(catalog, callerId).as('s'), 's.repository_id', 'r.id')
    .where('r.erase_at', 'is', null)
    .where((row) =>
      row.or([
        row('r.public', '=', 1),
        row('r.owner_id', '=', callerId),
        row('c.access', 'is not', null),
        row('m.role', 'is not', null),
        row('s.shared', 'is not', null),
      ]),
    );
}

/** The ids of the repositories that a caller may see, as a part of another query. */
export function visibleIds(
  catalog: Catalog,
  caller: Pick<User, 'id'> | undefined,
): SelectQueryBuilder<Tables, never, { id: string }> {
  return visibleTo(catalog, caller?.id ?? '').select('r.id');
}

/** The former names of the repository `r`, with spaces between them. No name has a space. */
const FORMER_NAMES = sql<
  string | null
>`(select string_agg(f.name, ' ') from former_names f where f.repository_id = r.id)`.as('former');

function withFormerNames<Row extends { former: string | null }>({
  former,
  ...row
}: Row): Omit<Row, 'former'> & Pick<RepositoryName, 'formerNames'> {
  return { ...row, formerNames: former?.split(' ') ?? [] };
}

/** The id of the repository that has a name or has had it, as a part of another query. */
function idNamed(owner: string, name: string): RawBuilder<string> {
  return sql<string>`coalesce(
    (select n.id from repositories n join users o on o.id = n.owner_id where o.name = ${owner} and n.name = ${name}),
    (select repository_id from former_names where name = cast(${owner} as text) || '/' || cast(${name} as text)))`;
}

function listedFor(catalog: Catalog, callerId: string) {
  return visibleTo(catalog, callerId)
    .innerJoin('users as u', 'u.id', 'r.owner_id')
    .select(['r.id', 'r.name', 'r.public', 'r.owner_id', 'u.name as owner', 'c.access', 'm.role', 's.shared'])
    .select(['r.description', 'r.archived', FORMER_NAMES]);
}

const namedFor = prepared((catalog, callerId: string, owner: string, name: string) =>
  listedFor(catalog, callerId).where('r.id', '=', idNamed(owner, name)),
);

/** `only` narrows the list to one repository, by its present name or a former one. */
export async function visibleRepositories(
  catalog: Catalog,
  caller: Pick<User, 'id'> | undefined,
  only?: { owner: string; name: string },
): Promise<Repository[]> {
  const callerId = caller?.id ?? '';
  const rows = await (only
    ? namedFor(catalog, callerId, only.owner, only.name)
    : listedFor(catalog, callerId).orderBy('u.name').orderBy('r.name').modifyEnd(MAY_BE_LONG).execute());
  return rows.map(withFormerNames).map(({ id, owner, name, formerNames, description, ...row }) => {
    const granted =
      row.owner_id === callerId
        ? 'owner'
        : ACCESS_LEVELS.findLast((level) => [row.access, row.role, row.shared].includes(level));
    return {
      id,
      owner,
      ownerId: row.owner_id,
      name,
      formerNames,
      description,
      archived: row.archived === 1,
      public: row.public === 1,
      access: granted ?? 'read',
      collaborates: granted !== undefined,
    };
  });
}

/** A repository in whatever state, and regardless of who may see it. */
export interface StoredRepository extends RepositoryName {
  archived: boolean;
  /** The id of the user to whom it has been offered. */
  offeredTo: string | null;
  /** If it has been deleted, the time until which that can be undone. */
  eraseAt: string | null;
  /** Whether its data has begun to be removed. */
  erasing: boolean;
}

function allIn(catalog: Catalog) {
  return catalog
    .selectFrom('repositories as r')
    .innerJoin('users as u', 'u.id', 'r.owner_id')
    .select(['r.id', 'r.name', 'u.name as owner', 'u.id as ownerId', FORMER_NAMES])
    .select(['r.archived', 'r.offered_to as offeredTo', 'r.erase_at as eraseAt', 'r.erasing']);
}

const withId = prepared((catalog, id: string) => allIn(catalog).where('r.id', '=', id));

function stored(row: Awaited<ReturnType<typeof withId>>[number]): StoredRepository {
  return { ...withFormerNames(row), archived: row.archived === 1, erasing: row.erasing === 1 };
}

/** Lists repositories, the deleted ones too. `id` narrows it to one. */
export async function storedRepositories(catalog: Catalog, id?: string): Promise<StoredRepository[]> {
  return (await (id === undefined ? allIn(catalog).execute() : withId(catalog, id))).map(stored);
}

/** Finds a repository by its present name or a former one, also if it is deleted. */
export async function storedRepositoryNamed(
  catalog: Catalog,
  owner: string,
  name: string,
): Promise<StoredRepository | undefined> {
  return (await allIn(catalog).where('r.id', '=', idNamed(owner, name)).execute()).map(stored)[0];
}

/** Lists the repositories that are not deleted, for the server's own work. `id` narrows it to one. */
export async function allRepositories(catalog: Catalog, id?: string): Promise<StoredRepository[]> {
  return (await storedRepositories(catalog, id)).filter(({ eraseAt }) => eraseAt === null);
}

/** Call `claimName` first, in the same transaction. */
export async function addRepository(
  catalog: Catalog,
  owner: Pick<User, 'id'>,
  { id, name, public: isPublic }: Pick<Repository, 'id' | 'name' | 'public'>,
  provisional = false,
): Promise<void> {
  await catalog
    .insertInto('repositories')
    .values({
      id,
      owner_id: owner.id,
      name,
      public: Number(isPublic),
      provisional: Number(provisional),
      created_at: new Date().toISOString(),
    })
    .execute();
}

/** Says that a push has been accepted, so the repository is there to stay. */
export async function confirmRepository(catalog: Catalog, id: string): Promise<void> {
  await catalog
    .updateTable('repositories')
    .set({ provisional: 0 })
    .where('id', '=', id)
    .where('provisional', '=', 1)
    .execute();
}

/** Whether it was made for a first push that has not been accepted, and its owner has done nothing else with it. */
export async function isProvisional(catalog: Catalog, id: string): Promise<boolean> {
  let query = catalog
    .selectFrom('repositories')
    .select('id')
    .where('id', '=', id)
    .where('provisional', '=', 1);
  for (const table of ['collaborators', 'webhooks', 'proposals', 'locks'] as const)
    query = query.where('id', 'not in', catalog.selectFrom(table).select('repository_id'));
  return (await query.executeTakeFirst()) !== undefined;
}

export async function removeRepository(catalog: Catalog, id: string): Promise<void> {
  await catalog.deleteFrom('repositories').where('id', '=', id).execute();
}

export function setPublic(catalog: Catalog, id: string, isPublic: boolean, actor: Actor): Promise<void> {
  const read = async (from: Catalog): Promise<string> => {
    const row = await from
      .selectFrom('repositories')
      .select('public')
      .where('id', '=', id)
      .executeTakeFirst();
    return row?.public ? 'public' : 'private';
  };
  return recordingChange(catalog, id, actor, [{ kind: 'rights', what: 'visibility', read }], (transaction) =>
    transaction
      .updateTable('repositories')
      .set({ public: Number(isPublic) })
      .where('id', '=', id)
      .execute(),
  );
}

/** An owner who has changed these has a use for the repository, so it is there to stay. */
export async function updateRepository(
  catalog: Catalog,
  id: string,
  change: { description?: string; archived?: number; offered_to?: string | null },
): Promise<void> {
  await catalog
    .updateTable('repositories')
    .set({ ...change, provisional: 0 })
    .where('id', '=', id)
    .execute();
}

export function collaboratorsOf(catalog: Catalog, id: string): Promise<{ user: string; access: Access }[]> {
  return catalog
    .selectFrom('collaborators')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['users.name as user', 'access'])
    .where('repository_id', '=', id)
    .orderBy('users.name')
    .execute();
}

/** Sets a collaborator's access. Without `access`, the collaborator is removed. */
export function setCollaborator(
  catalog: Catalog,
  repository_id: string,
  { id: user_id, name }: Pick<User, 'id' | 'name'>,
  access: 'read' | 'write' | undefined,
  actor: Actor,
): Promise<void> {
  const read = async (from: Catalog): Promise<string | null> =>
    (await collaboratorsOf(from, repository_id)).find(({ user }) => user === name)?.access ?? null;
  const logged = { kind: 'rights', what: `collaborator ${name}`, read } as const;
  return recordingChange(catalog, repository_id, actor, [logged], (transaction) =>
    access
      ? transaction
          .insertInto('collaborators')
          .values({ repository_id, user_id, access })
          .onConflict((conflict) => conflict.columns(['repository_id', 'user_id']).doUpdateSet({ access }))
          .execute()
      : transaction
          .deleteFrom('collaborators')
          .where((row) => row.and({ repository_id, user_id }))
          .execute(),
  );
}

export type Enforcement = NonNullable<Tables['repositories']['enforces']>;

export async function enforcementOf(catalog: Catalog, id: string): Promise<Enforcement> {
  return (
    (await catalog.selectFrom('repositories').select('enforces').where('id', '=', id).executeTakeFirst())
      ?.enforces ?? 'nothing'
  );
}

export function setEnforcement(
  catalog: Catalog,
  id: string,
  enforces: Enforcement,
  actor: Actor,
): Promise<void> {
  const read = (from: Catalog): Promise<string> => enforcementOf(from, id);
  return recordingChange(
    catalog,
    id,
    actor,
    [{ kind: 'settings', what: 'enforcement', read }],
    (transaction) => transaction.updateTable('repositories').set({ enforces }).where('id', '=', id).execute(),
  );
}
