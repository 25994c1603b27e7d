import { recordActivity } from '../../../storage/catalog/activity.ts';
import { type Repository, setPublic, updateRepository } from '../../../storage/catalog/repositories.ts';
import type { CommitContext } from '../../commits/context.ts';
import { findRepository, requireUnarchived } from '../../hosted/access.ts';
import { publish } from '../../hosted/publish.ts';
import { Problem } from '../../http/problem.ts';
import { changeDefaultBranch } from './default-branch.ts';
import { makeMove, planMove } from './move.ts';

const FIELDS = ['public', 'name', 'owner', 'defaultBranch', 'archived', 'description'] as const;

export interface RepositoryChange {
  public?: boolean;
  name?: string;
  owner?: string;
  defaultBranch?: string;
  archived?: boolean;
  description?: string;
  allowBroken?: boolean;
}

/** Gives the repository as it is afterwards. Whatever may be refused comes first, so that a refusal changes nothing. */
export async function changeRepository(
  context: CommitContext,
  repository: Repository,
  change: RepositoryChange,
): Promise<Repository> {
  if (FIELDS.every((field) => change[field] === undefined))
    throw new Problem('invalid-request', `The request changes nothing. Give one of ${FIELDS.join(', ')}.`);
  const move = await planMove(context, repository, change);
  if (change.defaultBranch !== undefined) {
    if (change.archived !== false) requireUnarchived(repository);
    await changeDefaultBranch(context, repository, change.defaultBranch, change.allowBroken === true);
  }
  if (change.public === false) await setPublic(context.catalog, repository.id, false, context.caller);
  else if (change.public && !repository.public) await publish(context, repository.id);
  await makeMove(context, repository, move);

  const { description = repository.description, archived = repository.archived } = change;
  await context.catalog.transaction().execute(async (transaction) => {
    for (const [what, before, after, column] of [
      ['description', repository.description, description, { description }],
      ['archived', repository.archived, archived, { archived: Number(archived) }],
    ] as const) {
      if (before === after) continue;
      await updateRepository(transaction, repository.id, column);
      const activity = { kind: 'settings', what, before: String(before), after: String(after) } as const;
      await recordActivity(transaction, repository.id, context.caller, activity);
    }
  });
  // An admin who has given a private repository away cannot see it any more.
  return (
    (await findRepository(context, move.to.owner, move.to.name)) ?? {
      ...repository,
      ...move.to,
      description,
      archived,
      public: false,
      access: 'read',
    }
  );
}
