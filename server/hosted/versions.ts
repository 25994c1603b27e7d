/** Tells the versions of hosted files from git's trees alone. Summaries are looked up by these. */
import { hash } from 'node:crypto';
import { MASTERS, type Source } from '../../model/sources/source.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import { type GitObjects, WITHHELD_FOLDER } from '../../storage/git/objects.ts';
import { summarySource } from '../work/summaries.ts';
import { type FileAddress, fileUri, parseFileAddress, presentName } from './address.ts';
import type { ResolverContext } from './context.ts';

export type VersionContext = Pick<ResolverContext, 'encoding' | 'origin' | 'ownOrigins'>;

interface Place {
  repository: RepositoryName;
  objects: GitObjects;
  commit: string | undefined;
}

/** `find` gives the commit that an address is of, if the caller may read it. */
export function versionsInGit(
  { origin, ownOrigins, encoding = '' }: VersionContext,
  find: (address: FileAddress) => Promise<Place | undefined>,
): Required<Pick<Source, 'versionOf' | 'listingOf'>> {
  async function locate(url: URL): Promise<(Place & { commit: string; address: FileAddress }) | undefined> {
    const address = ownOrigins.includes(url.origin) ? parseFileAddress(url.pathname) : undefined;
    // Opening a file of a damaged repository says what is wrong.
    const place = address && (await find(address).catch(() => undefined));
    if (!address || !place?.commit) return undefined;
    return { ...place, commit: place.commit, address: { ...address, ...presentName(place.repository) } };
  }

  /** The encoding of a folder's files follows from the attributes files above them, and the server's own default. */
  async function readingOf(objects: GitObjects, commit: string, folder: string[]): Promise<string> {
    let setting = `${encoding}/${folder.join('/')}`;
    for (let depth = 0; depth <= folder.length; depth++)
      setting += `/${(await objects.entryAt(commit, [...folder.slice(0, depth), '.gitattributes']))?.id}`;
    return hash('sha256', setting, 'base64').slice(0, 22);
  }

  return {
    async versionOf(url) {
      const place = await locate(url);
      if (!place) return undefined;
      const { objects, commit, address } = place;
      for (const path of [address.path, ...MASTERS.map((master) => [...address.path, master])]) {
        const entry = await objects.entryAt(commit, path);
        if (entry?.kind !== 'file') continue;
        const key = entry.id + (await readingOf(objects, commit, path.slice(0, -1)));
        return { uri: fileUri(origin, { ...address, path }), key, scope: scopeOf(place) };
      }
      return undefined;
    },

    async listingOf(url) {
      const place = await locate(url);
      const folder = place && (await place.objects.entryAt(place.commit, place.address.path));
      if (!place || folder?.kind !== 'folder') return undefined;
      const reading = await readingOf(place.objects, place.commit, place.address.path);
      const groups = (await place.objects.tree(folder.id)).groups().map(({ key, entries }) => ({
        key: key + reading,
        files: async () =>
          new Map(
            [...entries()].flatMap(([name, { id, kind }]) => (kind === 'file' ? [[name, id + reading]] : [])),
          ),
      }));
      return { scope: scopeOf(place), groups };
    },
  };
}

/** A pointer to Git LFS means what its repository has uploaded, and more to a collaborator who sees what is withheld. */
function scopeOf({ repository, objects }: Place): string {
  return summarySource(repository.id) + (objects.extraObjects?.endsWith(WITHHELD_FOLDER) ? '-withheld' : '');
}
