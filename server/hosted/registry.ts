import { Failure } from '../../model/failure.ts';
import { registered } from '../../storage/catalog/link-index.ts';
import { namesOf } from '../../storage/catalog/repositories.ts';
import { readableBy } from './access.ts';
import { fileUri } from './address.ts';
import type { ReadContext } from './context.ts';
import { damageMessage } from './damage.ts';
import { DefaultBranches } from './default-branches.ts';

/**
 * The address of the file, on a default branch that the caller may read, that has an anchor of this name.
 * Anyone can publish any UUID, so the repository `near` comes first, and rivals are refused, never chosen among.
 */
export async function lookUpUuid(
  context: ReadContext,
  uuid: string,
  near: string | undefined,
): Promise<string> {
  await context.indexed();
  const [branches, mayRead] = [new DefaultBranches(context), readableBy(context)];
  const found: { uri: string; isNear: boolean }[] = [];
  for (const file of await registered(context.catalog, uuid)) {
    const at = await branches.holding(file);
    if (!at || !(await mayRead(at.repository))) continue;
    const { owner, name: repo } = at.repository;
    found.push({
      uri: fileUri(context.origin, { owner, repo, revision: at.name, path: file.path.split('/') }),
      isNear: namesOf(at.repository).includes(near ?? ''),
    });
  }
  const nearby = found.filter(({ isNear }) => isNear);
  // To pass over a damaged repository that has had the UUID would hand its links to a rival.
  const [damaged] = nearby.length > 0 ? [] : (await branches.skipped()).names;
  if (damaged)
    throw new Failure('unreachable', `The anchor <${uuid}> cannot be looked up. ${damageMessage(damaged)}`);
  const [only, rival] = nearby.length > 0 ? nearby : found;
  if (!only)
    throw new Failure('no-file', `No file that you may read has the anchor <${uuid}>. Check your token.`);
  if (rival)
    throw new Failure(
      'refused',
      `Both ${only.uri} and ${rival.uri} have the anchor <${uuid}>. Link to one by its address.`,
    );
  return only.uri;
}
