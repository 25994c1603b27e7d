import { link } from '../../sandbox/link.ts';
import { isPortablePath } from '../../storage/git/commit.ts';
import { commitChecked } from '../checks/commit.ts';
import { fileUri } from '../files/address.ts';
import { Problem } from '../http/problem.ts';
import { requireRepository } from '../repositories/access.ts';
import type { Visit } from '../services.ts';
import { hostedResolver, ownAddress } from './hosted-resolver.ts';

type LinkRequest = Record<'workplan' | 'workpiece' | 'as' | 'repo' | 'path', string>;

export async function createLink(
  visit: Visit,
  request: LinkRequest,
): Promise<{ uri: string; commit: string }> {
  const [owner = '', repo = ''] = request.repo.split('/');
  const repository = await requireRepository(visit, owner, repo, 'write');
  if (!isPortablePath(request.path)) {
    throw new Problem(
      400,
      'invalid-path',
      `${JSON.stringify(request.path)} cannot be checked out on every system. Give a relative path such as links/op10.stp.`,
    );
  }
  const branch = await visit.git.defaultBranch(repository.id);
  const root = { owner, repo, revision: branch, path: [] };
  const uri = fileUri(visit.origin, { ...root, path: request.path.split('/') });
  const [workplan, workpiece] = [ownAddress(visit, request.workplan), ownAddress(visit, request.workpiece)];
  // A relative address that left the branch would lead nowhere in a clone.
  const relative = (target: string): boolean => target.startsWith(`${fileUri(visit.origin, root)}/`);
  const verdict = await link(visit.sandbox, hostedResolver(visit), {
    workplan,
    workpiece,
    role: request.as,
    output: uri,
    relative,
  });
  if (!verdict.linked) throw new Problem(422, 'link-refused', verdict.reason, { reason: verdict.reason });
  const commit = await commitChecked(visit, repository, {
    branch,
    message: `Link the ${request.as} workpiece in ${request.path}\n\nWorkplan: ${workplan}\nWorkpiece: ${workpiece}`,
    files: new Map([[request.path, verdict.bytes]]),
  });
  return { uri, commit };
}
