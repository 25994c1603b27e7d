import type { Repository } from '../../../storage/catalog/repositories.ts';
import { findRepository, requireAccess, requireRepository } from '../../hosted/access.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { createOnPush, findUnborn, type Unborn } from '../../hosted/create-repository.ts';
import { requireCaller } from '../../http/request.ts';
import type { RequestContext } from '../../services.ts';
import type { LfsParameters } from './route.ts';

export async function toRead(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  { owner, repo }: LfsParameters,
): Promise<Repository> {
  // The client sends credentials only after a 401.
  if (!(await findRepository(context, owner, repo))) requireCaller(context, 'read');
  return requireAccess(context, owner, repo, 'read');
}

/** Gives the repository that the caller's first push is about to make, if this is one. */
export async function unbornAt(
  context: AccessContext,
  { owner, repo, proposals }: LfsParameters,
): Promise<Unborn | undefined> {
  return proposals ? undefined : findUnborn(context, owner, repo);
}

/** The client uploads before git pushes, so it is the first to need the repository. A reader may upload for a proposal. */
export async function toUpload(
  context: Pick<RequestContext, 'blobs' | 'caller' | 'catalog' | 'git' | 'note'>,
  parameters: LfsParameters,
): Promise<Repository> {
  const { owner, repo, proposals } = parameters;
  requireCaller(context);
  const unborn = await unbornAt(context, parameters);
  if (unborn) return createOnPush(context, unborn);
  return requireRepository(context, owner, repo, proposals ? 'read' : 'write');
}
