import type { Request, RequestHandler } from 'express';
import { raiseLimit } from '../../../model/limits.ts';
import { readableHead } from '../../../storage/git/damage.ts';
import { findRepository, requireRepository } from '../../hosted/access.ts';
import type { ResolverContext } from '../../hosted/context.ts';
import { findUnborn, requireNameForPush } from '../../hosted/create-repository.ts';
import { Problem } from '../../http/problem.ts';
import { contextOf, requireCaller } from '../../http/request.ts';
import type { Services } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { runBackend } from './backend.ts';
import { receive, receiveProposal } from './receive.ts';

export const GIT_PATH =
  /^\/([^/]+)\/([^/]+?)(?:\.git|(\/proposals\.git))?\/(info\/refs|git-upload-pack|git-receive-pack)$/;

export function serveGit(services: Services): RequestHandler {
  return async (request, response) => {
    const [, owner = '', name = '', proposals, endpoint] = GIT_PATH.exec(request.path) ?? [];
    const service = endpoint === 'info/refs' ? request.query.service : endpoint;
    if (
      (service !== 'git-upload-pack' && service !== 'git-receive-pack') ||
      request.method !== (endpoint === service ? 'POST' : 'GET')
    ) {
      throw new Problem(
        'invalid-request',
        "Only git's smart HTTP protocol is served. Use git clone, fetch or push.",
      );
    }
    // A fetch is a POST too, and a push begins with a GET.
    const context = { ...(await contextOf(services, request)), isWrite: service === 'git-receive-pack' };
    const existing = await findRepository(context, owner, name);
    // Git sends credentials only after a 401.
    if (!existing) requireCaller(context, 'read');
    // Git would call a damaged repository absent, or empty.
    else await readableHead(context.git.objects(existing.id));
    if (service === 'git-receive-pack' && context.caller) await requireRoomFor(context, request);
    if (service === 'git-upload-pack') {
      const repository = await requireRepository(context, owner, name, 'read');
      await runBackend(context, request, response, {
        repositoryId: repository.id,
        objects: context.git.objectsFor(repository),
        service,
        body: request,
        contentEncoding: request.get('content-encoding'),
      });
    } else if (proposals) {
      await receiveProposal(
        context,
        request,
        response,
        await requireRepository(context, owner, name, 'read'),
      );
    } else {
      const unborn = existing ? undefined : await findUnborn(context, owner, name);
      if (unborn) await requireNameForPush(context, unborn);
      await receive(
        context,
        request,
        response,
        unborn ?? (await requireRepository(context, owner, name, 'write')),
      );
    }
    response.end();
    // Git may have refused a push without reading all of it.
    request.resume();
  };
}

/** A pack whose length is not said is stopped by git, at the same limit. */
async function requireRoomFor(
  context: Pick<ResolverContext, 'git' | 'limits'>,
  request: Request,
): Promise<void> {
  const [bytes, { pushBytes }] = [Number(request.get('content-length') ?? 0), context.limits];
  if (bytes > pushBytes)
    throw new Problem(
      'too-large',
      `The push has more than ${pushBytes} bytes. Keep large files in Git LFS. ${raiseLimit('pushBytes')}`,
    );
  await requireDiskRoom(context, bytes);
}
