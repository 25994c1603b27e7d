/** What a change to a default branch does to the registry. */
import { pace, pacedMap } from '../../model/pace.ts';
import { registered } from '../../storage/catalog/link-index.ts';
import type { Stores } from '../../storage/installation/open.ts';
import { readableBy } from '../hosted/access.ts';
import type { ReadContext } from '../hosted/context.ts';
import type { DefaultBranches } from '../hosted/default-branches.ts';
import { isAt, type Revision } from '../hosted/revision.ts';
import { holderUri } from '../link-index/backlinks.ts';
import { type Dependent, dependentsOf, thoseThatMayRead } from '../link-index/dependents.ts';
import type { ChangeFault } from './check.ts';

type UuidsByPath = Map<string, { uuids: string[] }>;

/** The UUIDs that no file of the revision has any more, each with the path that had it. */
export async function removedUuids(
  context: Pick<Stores, 'catalog'>,
  after: Revision,
  earlier: UuidsByPath,
): Promise<Map<string, string>> {
  const removed = new Map<string, string>();
  for (const [path, model] of earlier) {
    for (const uuid of model.uuids) {
      const own = (await registered(context.catalog, uuid)).filter(
        ({ repository_id }) => repository_id === after.repository.id,
      );
      if (!(await Promise.all(own.map((file) => isAt(after, file)))).includes(true)) removed.set(uuid, path);
    }
  }
  return removed;
}

/** The links by UUID to the changed files that still have that UUID. Each is given its file's path. */
export async function usersOfKeptUuids(
  context: Pick<ReadContext, 'catalog' | 'indexed' | 'ownOrigins'>,
  branches: DefaultBranches,
  after: Revision,
  modelFiles: UuidsByPath,
  earlier: UuidsByPath,
): Promise<Dependent[]> {
  const paths = new Map<string, string>();
  for (const [path, { uuids }] of modelFiles) {
    await pace();
    const had = new Set(earlier.get(path)?.uuids);
    for (const uuid of uuids) if (had.has(uuid)) paths.set(uuid, path);
  }
  const used = { paths: [], uuids: [...paths.keys()] };
  const users = await thoseThatMayRead(
    context,
    after,
    await dependentsOf(context, branches, after, used, async () => true),
  );
  return pacedMap(users, (user) => ({
    ...user,
    link: { ...user.link, path: paths.get(user.link.path) as string },
  }));
}

/** A warning for each file that newly takes a UUID which a file that the caller may read has already. */
export async function rivalUuids(
  context: Pick<ReadContext, 'caller' | 'catalog' | 'origin'>,
  branches: DefaultBranches,
  after: Revision,
  modelFiles: UuidsByPath,
  earlier: UuidsByPath,
): Promise<ChangeFault[]> {
  const mayRead = readableBy(context);
  const rivalOf = async (path: string, uuids: string[]): Promise<ChangeFault[]> => {
    for (const uuid of uuids)
      for (const holder of await registered(context.catalog, uuid)) {
        const at = holder.repository_id === after.repository.id ? after : await branches.holding(holder);
        if (
          !at ||
          (at === after && holder.path === path) ||
          !(await mayRead(at.repository)) ||
          !(await isAt(at, holder))
        )
          continue;
        const message = `${holderUri(context.origin, { at, holder })} has the anchor <${uuid}> too, so links by that UUID alone will be refused. Give one a new UUID.`;
        return [{ severity: 'warning', code: 'rival-uuid', file: path, line: 1, message }];
      }
    return [];
  };
  const faults: ChangeFault[] = [];
  for (const [path, { uuids }] of modelFiles) {
    await pace();
    const had = new Set(earlier.get(path)?.uuids);
    faults.push(
      ...(await rivalOf(
        path,
        uuids.filter((uuid) => !had.has(uuid)),
      )),
    );
  }
  return faults;
}
