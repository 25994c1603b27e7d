/** Chooses the model that stands for a folder or a repository. */
import { MASTERS } from '../../../model/sources/source.ts';
import { fileUri, parseFileAddress } from '../../hosted/address.ts';
import type { Snapshot } from '../../hosted/snapshot.ts';
import { hasModelName } from '../../link-index/model-file.ts';

/** The search looks at no more folders than this, and at no more models in each. */
const MOST_FOLDERS = 50;
const MOST_FILES = 200;
/** A larger file would take long to draw, for someone who has not asked for it. */
const LARGEST_BYTES = 100_000_000;
const COVERS = 3;

/**
 * Gives a few models of a folder that is no model itself, the best first. Those near the top come before deeper ones,
 * and large ones before small ones. Any other address stands for itself.
 */
export async function coversOf(snapshot: Snapshot, uri: string): Promise<string[]> {
  const url = new URL(uri);
  const address = url.hash ? undefined : parseFileAddress(url.pathname);
  const revision = address && (await snapshot.revision(address));
  const top = revision && (await revision.objects.entryAt(revision.commit, address.path));
  if (!address || !revision || top?.kind !== 'folder') return [uri];
  const [{ objects }, covers] = [revision, [] as string[][]];
  const folders = [{ id: top.id, path: address.path }];
  for (const { id, path } of folders) {
    if (covers.length >= COVERS) break;
    const tree = await objects.tree(id);
    const master = MASTERS.find((name) => tree.get(name)?.kind === 'file');
    if (master) {
      covers.push([...path, master]);
      continue;
    }
    const models: { name: string; size: number }[] = [];
    for (const [name, entry] of tree)
      if (entry.kind === 'folder' && folders.length < MOST_FOLDERS)
        folders.push({ id: entry.id, path: [...path, name] });
      else if (entry.kind === 'file' && hasModelName(name) && models.length < MOST_FILES)
        models.push({ name, size: await objects.sizeOf(entry.id) });
    const largestFirst = models.filter(({ size }) => size <= LARGEST_BYTES).sort((a, b) => b.size - a.size);
    covers.push(...largestFirst.map(({ name }) => [...path, name]));
  }
  return covers.slice(0, COVERS).map((path) => fileUri(url.origin, { ...address, path }));
}
