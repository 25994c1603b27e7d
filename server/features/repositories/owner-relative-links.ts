/**
 * A link such as `../../../parts/at/main/bolt.stp` names a neighbour by way of the owner. Under another owner it
 * leads to another repository, which no former name can prevent.
 */
import { type FileVersion, filesLeavingByPath } from '../../../storage/catalog/link-index.ts';
import { namesOf, type RepositoryName } from '../../../storage/catalog/repositories.ts';
import type { ChangeFault } from '../../commits/check.ts';
import type { ResolverContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import type { Revision } from '../../hosted/revision.ts';
import { modelAt } from '../../link-index/indexer.ts';

/** Finds the links on the default branch that would lead elsewhere if the repository were called `to`. */
export async function linksLedAstray(
  context: ResolverContext,
  from: RepositoryName,
  to: Pick<RepositoryName, 'owner' | 'name'>,
): Promise<ChangeFault[]> {
  await context.indexed();
  const [branches, faults] = [new DefaultBranches(context), [] as ChangeFault[]];
  const ownNames = [...namesOf(from), `${to.owner}/${to.name}`];
  for (const file of await filesLeavingByPath(context.catalog, from.id)) {
    const at = await branches.holding(file);
    if (!at) continue;
    const before = await targetsOf(context, at, file);
    const after = await targetsOf(context, { ...at, repository: { ...from, ...to } }, file);
    for (const [place, { line, address, target }] of before.entries()) {
      const now = after[place]?.target ?? '';
      if (now === target || (namesOf(from).includes(target) && ownNames.includes(now))) continue;
      const message = `<${address}> would lead to ${now} instead of ${target}. Write it from the top, as /${target}/at/….`;
      faults.push({ severity: 'error', code: 'leaves-revision', file: file.path, line, message });
    }
  }
  return faults;
}

async function targetsOf(
  context: ResolverContext,
  { repository, objects, commit }: Revision,
  { path, blob }: FileVersion,
): Promise<{ line: number; address: string; target: string }[]> {
  const model = await modelAt(context, repository, objects, commit as string, path, blob);
  return Iterator.from(model?.links ?? [])
    .flatMap(({ link: { line, address }, rows }) =>
      rows.flatMap(({ revision, repository: target }) => (revision === '' ? [] : { line, address, target })),
    )
    .toArray();
}
