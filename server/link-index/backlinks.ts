import { Failure } from '../../model/failure.ts';
import { anchorKey, isUuid } from '../../model/p21/anchor-names.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import { pace, pacedMap } from '../../model/pace.ts';
import { MASTERS } from '../../model/sources/source.ts';
import { readableBy } from '../hosted/access.ts';
import { fileUri, noSuchFile, parseFileAddress } from '../hosted/address.ts';
import type { ResolverContext } from '../hosted/context.ts';
import { foundUnlessDamaged } from '../hosted/damage.ts';
import { DefaultBranches } from '../hosted/default-branches.ts';
import { hostedResolver } from '../hosted/resolver.ts';
import type { Revision } from '../hosted/revision.ts';
import { Snapshot } from '../hosted/snapshot.ts';
import { type Dependent, dependentsOf } from './dependents.ts';

export interface Backlink {
  /** The file that has the link. */
  uri: string;
  /** The anchor that is used, or null for a link to the whole file. */
  anchor: string | null;
  kind: string;
  line: number;
  /** Whether the file is a link file that nothing links to, so that no population includes it. */
  orphan: boolean;
}

export function holderUri(
  origin: string,
  { at, holder }: { at: Revision; holder: { path: string } },
): string {
  return fileUri(origin, {
    owner: at.repository.owner,
    repo: at.repository.name,
    revision: at.name,
    path: holder.path.split('/'),
  });
}

/** Who uses a file, or one anchor of it, among the files that the caller may read. */
export async function backlinks(
  context: ResolverContext,
  uri: string,
  branches = new DefaultBranches(context),
): Promise<Backlink[]> {
  const { pathname, hash } = new URL(uri);
  const address = parseFileAddress(pathname);
  const file = address && (await foundUnlessDamaged(context, address, new Snapshot(context).find(address)));
  if (!file) throw noSuchFile(uri);
  const { repository, objects, commit } = file;
  const target = { repository, objects, name: address.revision, commit };
  const names = await hostedResolver(context)
    .open(uri)
    .then(
      (opened) => pacedMap(opened.entries.anchors.mayHave('uuid'), ({ entry }) => anchorKey(entry.name)),
      (error: unknown) => (error instanceof Failure ? [] : Promise.reject(error)),
    );
  const mayRead = readableBy(context);
  const usersOf = async (at: Revision, path: string, uuids: string[]): Promise<Dependent[]> => {
    const visible: Dependent[] = [];
    for (const dependent of await dependentsOf(context, branches, at, { paths: [path], uuids }, (revision) =>
      hasSameFile(at, revision, path),
    )) {
      await pace();
      const isItself = dependent.at.repository.id === at.repository.id && dependent.holder.path === path;
      if (!isItself && (await mayRead(dependent.at.repository))) visible.push(dependent);
    }
    return visible;
  };

  const found = new Map<string, Backlink>();
  const orphans = new Map<string, boolean>();
  for (const dependent of await usersOf(target, file.address.path.join('/'), [
    ...new Set(names.filter(isUuid)),
  ])) {
    await pace();
    const { link, holder, at } = dependent;
    const user = holderUri(context.origin, dependent);
    if (hash !== '' && anchorKey(link.anchor) !== anchorKey(percentDecoded(hash.slice(1)))) continue;
    const couldBeOrphan = holder.relates === 1 && !MASTERS.includes(holder.path.replace(/.*\//s, ''));
    if (!orphans.has(user))
      orphans.set(
        user,
        couldBeOrphan &&
          (await branches.unlessDamaged(at.repository, () => usersOf(at, holder.path, [])))?.length === 0,
      );
    const key = `${user}#${link.anchor}`;
    if (!found.has(key))
      found.set(key, {
        uri: user,
        anchor: link.anchor || null,
        kind: link.kind,
        line: link.line,
        orphan: orphans.get(user) === true,
      });
  }
  return [...found.values()];
}

export async function orphansOf(context: ResolverContext, uri: string): Promise<string[]> {
  return [
    ...new Set(
      (await backlinks(context, uri)).filter(({ orphan }) => orphan).map((backlink) => backlink.uri),
    ),
  ];
}

/** A link that pins an older commit still uses this file if the file has not changed since. */
async function hasSameFile({ objects, commit }: Revision, revision: string, path: string): Promise<boolean> {
  const blobAt = async (at: string | undefined): Promise<string | undefined> =>
    at && (await objects.entryAt(at, path.split('/')))?.id;
  return (await blobAt(commit)) === (await blobAt(await objects.commitOf(revision)));
}
