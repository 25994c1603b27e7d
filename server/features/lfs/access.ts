import type { Repository } from '../../../storage/catalog/repositories.ts';
import { findRepository, requireRepository } from '../../hosted/access.ts';
import { createOnPush } from '../../hosted/create-repository.ts';
import { requireCaller } from '../../http/request.ts';
import type { PathParameters } from '../../http/route.ts';
import type { Visit } from '../../services.ts';

export async function toRead(visit: Visit, { owner, repo }: PathParameters): Promise<Repository> {
  // The client sends credentials only after a 401.
  if (!(await findRepository(visit, owner, repo))) requireCaller(visit, 'read');
  return requireRepository(visit, owner, repo, 'read');
}

/** Whether this is the caller's own repository, which their first push is about to make. */
export async function isUnborn(visit: Visit, { owner, repo, proposals }: PathParameters): Promise<boolean> {
  return !proposals && owner === requireCaller(visit).name && !(await findRepository(visit, owner, repo));
}

/** The client uploads before git pushes, so it is the first to need the repository. A reader may upload for a proposal. */
export async function toUpload(visit: Visit, parameters: PathParameters): Promise<Repository> {
  const { owner, repo, proposals } = parameters;
  requireCaller(visit);
  if (await isUnborn(visit, parameters)) return createOnPush(visit, repo);
  return requireRepository(visit, owner, repo, proposals ? 'read' : 'write');
}
