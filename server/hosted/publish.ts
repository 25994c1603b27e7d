import { setPublic } from '../../storage/catalog/repositories.ts';
import { deleteRefs, withholdObjects } from '../../storage/git/unreachable.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { AccessContext } from './context.ts';
import { leftoversOf } from './leftovers.ts';

/** Makes a private repository public. What no ref reaches at this moment stays with its collaborators. */
export function publish(
  services: AccessContext & Pick<Stores, 'git' | 'largeFiles'>,
  id: string,
): Promise<void> {
  const { caller, catalog, git, largeFiles } = services;
  return git.whileLocked(id, 'exclusive', async () => {
    const objects = git.objects(id);
    const leftovers = await leftoversOf(services, id, objects);
    for (const { oid } of leftovers.largeFiles) await largeFiles.withhold(id, oid);
    if (leftovers.objects.length > 0) {
      await deleteRefs(objects, leftovers.refs);
      await withholdObjects(objects, leftovers.objects, [...leftovers.tips.values()]);
    }
    // This comes last, so that a crash on the way leaves the repository private.
    await setPublic(catalog, id, true, caller);
  });
}
