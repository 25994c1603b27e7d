import { Failure } from '../../model/failure.ts';
import type { Source } from '../../model/sources/source.ts';
import { fileUri, parseFileAddress } from '../hosted/address.ts';
import type { Revision } from '../hosted/revision.ts';
import { fileAt, storedFile } from '../hosted/snapshot.ts';
import type { RequestFacts } from '../http/request.ts';

/**
 * Reads a repository as if the names in `aliases` all meant the given revision's commit. `others` gives this
 * server's other repositories.
 */
export function revisionSource(
  { origin, ownOrigins }: Pick<RequestFacts, 'origin' | 'ownOrigins'>,
  { repository, objects, commit, name }: Revision,
  aliases: string[],
  others?: Source,
): Source {
  return {
    async open(url) {
      const address = ownOrigins.includes(url.origin) ? parseFileAddress(url.pathname) : undefined;
      if (address?.owner !== repository.owner || address.repo !== repository.name) {
        if (address && others) return others.open(url);
        throw new Failure('unreachable', `${url.href} is not checked.`);
      }
      const isThis = aliases.includes(address.revision);
      const at = isThis ? commit : await objects.commitOf(address.revision);
      const file = at && (await fileAt(objects, at, address.path));
      if (!file)
        throw new Failure(
          'no-file',
          `There is no file ${url.href}. Add it, or check the name, capitals included.`,
        );
      const uri = fileUri(origin, {
        ...address,
        revision: isThis ? name : address.revision,
        path: file.path,
      });
      return storedFile(file, uri);
    },
  };
}
