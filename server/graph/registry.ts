import { Failure } from '../../model/failure.ts';
import { registered } from '../../storage/catalog/link-index.ts';
import { fileUri } from '../files/address.ts';
import { readableBy } from '../repositories/access.ts';
import type { Viewer } from '../services.ts';
import { defaultRevisions, isAt } from './dependents.ts';

/**
 * The address of the file, on a default branch that the caller may read, that has an anchor of this name.
 * Anyone can publish any UUID, so the repository `near` comes first, and rivals are refused, never chosen among.
 */
export async function lookUpUuid(viewer: Viewer, uuid: string, near: string | undefined): Promise<string> {
  await viewer.indexed();
  const [defaultOf, mayRead] = [defaultRevisions(viewer), readableBy(viewer)];
  const found: { uri: string; isNear: boolean }[] = [];
  for (const file of await registered(viewer.catalog, uuid)) {
    const at = await defaultOf(file.repository_id);
    const { owner, name: repo } = at.repository;
    if ((await mayRead(at.repository)) && (await isAt(at, file)))
      found.push({
        uri: fileUri(viewer.origin, { owner, repo, revision: at.name, path: file.path.split('/') }),
        isNear: near === `${owner}/${repo}`,
      });
  }
  const [only, rival] = found.some(({ isNear }) => isNear) ? found.filter(({ isNear }) => isNear) : found;
  if (!only)
    throw new Failure('no-file', `No file that you may read has the anchor <${uuid}>. Check your token.`);
  if (rival)
    throw new Failure(
      'refused',
      `Both ${only.uri} and ${rival.uri} have the anchor <${uuid}>. Link to one by its address.`,
    );
  return only.uri;
}
