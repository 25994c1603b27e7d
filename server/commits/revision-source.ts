import { Failure } from '../../model/failure.ts';
import type { Source } from '../../model/sources/source.ts';
import { type FileAddress, fileUri, isIn, parseFileAddress, presentName } from '../hosted/address.ts';
import type { Revision } from '../hosted/revision.ts';
import { fileAt, namesAt, storedFile } from '../hosted/snapshot.ts';
import { type VersionContext, versionsInGit } from '../hosted/versions.ts';

/**
 * Reads a repository as if the names in `aliases` all meant the given revision's commit. `others` gives this
 * server's other repositories.
 */
export function revisionSource(
  context: VersionContext,
  { repository, objects, commit, name }: Revision,
  aliases: string[],
  others?: Source,
): Source {
  const { origin, ownOrigins } = context;
  const addressOf = (url: URL): FileAddress | undefined =>
    ownOrigins.includes(url.origin) ? parseFileAddress(url.pathname) : undefined;
  const isOwn = (address: FileAddress): boolean => isIn(address, repository);
  const commitOf = async ({ revision }: FileAddress): Promise<string | undefined> =>
    aliases.includes(revision) ? commit : objects.commitOf(revision);
  // A file that is asked for under another of the aliases has another final address.
  const isAsNamed = ({ revision }: FileAddress): boolean => revision === name || !aliases.includes(revision);
  return {
    ...versionsInGit(context, async (address) =>
      isOwn(address) && isAsNamed(address)
        ? { repository, objects, commit: await commitOf(address) }
        : undefined,
    ),
    async list(folder) {
      const address = addressOf(folder);
      if (!address || !isOwn(address)) return others?.list?.(folder);
      const at = await commitOf(address);
      return at === undefined ? undefined : namesAt(objects, at, address.path);
    },
    async open(url) {
      const address = addressOf(url);
      if (!address || !isOwn(address)) {
        if (address && others) return others.open(url);
        throw new Failure('unreachable', `${url.href} is not checked.`);
      }
      const at = await commitOf(address);
      const file = at && (await fileAt(objects, at, address.path));
      if (!file)
        throw new Failure(
          'no-file',
          `There is no file ${url.href}. Add it, or check the name, capitals included.`,
        );
      const uri = fileUri(origin, {
        ...presentName(repository),
        revision: aliases.includes(address.revision) ? name : address.revision,
        path: file.path,
      });
      return storedFile(file, uri);
    },
  };
}
