/** Who depends on a repository as a whole. */
import {
  type FileVersion,
  filesLinkingInto,
  filesUsingUuidsOf,
  registered,
} from '../../../storage/catalog/link-index.ts';
import { namesOf, type RepositoryName } from '../../../storage/catalog/repositories.ts';
import { readableBy } from '../../hosted/access.ts';
import type { ReadContext, ResolverContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import type { Revision } from '../../hosted/revision.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import { thoseThatMayRead } from '../../link-index/dependents.ts';
import type { DependentList } from './responses.ts';

export interface DependentFile {
  at: Revision;
  holder: FileVersion;
}

/** Finds the files on the default branches of other repositories that link into this one, by any name or by a UUID. */
export async function dependentsOn(
  context: ReadContext & Pick<ResolverContext, 'schemaRepository'>,
  repository: RepositoryName,
): Promise<{ files: DependentFile[]; list: DependentList }> {
  await context.indexed();
  const [{ catalog }, { id }, names] = [context, repository, namesOf(repository)];
  const branches = new DefaultBranches(context);
  const linking: FileVersion[] = (await filesLinkingInto(catalog, id, names)).filter(
    ({ origin }) => origin === '' || context.ownOrigins.includes(origin),
  );
  for (const [uuid, users] of Map.groupBy(await filesUsingUuidsOf(catalog, id), (file) => file.uuid)) {
    const homes = new Set<string>();
    for (const file of await registered(catalog, uuid))
      if (await branches.holding(file)) homes.add(file.repository_id);
    // The registry looks in a file's own repository first, so a fork does not depend on its source.
    for (const user of users) if (homes.has(id) && !homes.has(user.repository_id)) linking.push(user);
  }
  const present = new Map<string, DependentFile>();
  for (const holder of linking) {
    const at = await branches.holding(holder);
    if (at) present.set(holderUri(context.origin, { at, holder }), { at, holder });
  }

  const files = await thoseThatMayRead(context, { repository }, [...present.values()]);
  const [mayRead, dependents] = [readableBy(context), [] as string[]];
  for (const file of files)
    if (await mayRead(file.at.repository)) dependents.push(holderUri(context.origin, file));
  const { names: damaged, hidden: hiddenDamaged } = await branches.skipped();
  const list = {
    dependents: dependents.sort(),
    hidden: files.length - dependents.length,
    damaged,
    hiddenDamaged,
    servesSchemas: names.includes(context.schemaRepository ?? ''),
  };
  return { files, list };
}
