import type { Request, RequestHandler, Response } from 'express';
import { raiseLimit } from '../../model/limits.ts';
import { type Repository, setPublic } from '../../storage/catalog/repositories.ts';
import { Gate } from '../checks/gate.ts';
import { ALLOW_BROKEN, pushJudge } from '../checks/push.ts';
import { Problem } from '../http/problem.ts';
import { requireCaller, visitOf } from '../http/visit.ts';
import { requireDiskRoom } from '../operation/disk.ts';
import { ProposalPush } from '../proposals/propose.ts';
import { findRepository, requireRepository } from '../repositories/access.ts';
import { createOnPush, requireRepositoryName } from '../repositories/create.ts';
import type { Services, Visit } from '../services.ts';
import { runBackend } from './backend.ts';
import { type Push, readPush } from './push-request.ts';

export const GIT_PATH =
  /^\/([^/]+)\/([^/]+?)(?:\.git|(\/proposals\.git))?\/(info\/refs|git-upload-pack|git-receive-pack)$/;

/** Stands in for a repository that a push is about to make, so that a dry run makes none. */
export const EMPTY_REPOSITORY = 'empty';

export function serveGit(services: Services): RequestHandler {
  return async (request, response) => {
    const [, owner = '', name = '', proposals, endpoint] = GIT_PATH.exec(request.path) ?? [];
    const service = endpoint === 'info/refs' ? request.query.service : endpoint;
    if (
      (service !== 'git-upload-pack' && service !== 'git-receive-pack') ||
      request.method !== (endpoint === service ? 'POST' : 'GET')
    ) {
      throw new Problem(
        400,
        'invalid-request',
        "Only git's smart HTTP protocol is served. Use git clone, fetch or push.",
      );
    }
    const visit = await visitOf(services, request);
    const existing = await findRepository(visit, owner, name);
    // Git sends credentials only after a 401.
    if (!existing) requireCaller(visit, 'read');
    if (service === 'git-receive-pack' && visit.caller) await requireRoomFor(visit, request);
    if (service === 'git-upload-pack') {
      const { id } = await requireRepository(visit, owner, name, 'read');
      await runBackend(visit, request, response, { repositoryId: id, service, body: request });
    } else if (proposals) {
      const repository = await requireRepository(visit, owner, name, 'read');
      const push = new ProposalPush(visit, repository);
      const exchange = {
        repositoryId: repository.id,
        service,
        body: request,
        judge: push.judge,
        namespace: push.namespace,
      };
      await runBackend(visit, request, response, exchange).finally(() => push.finish());
    } else if (!existing && owner === requireCaller(visit).name) {
      requireRepositoryName(name);
      await receive(visit, request, response, name);
    } else {
      await receive(visit, request, response, name, await requireRepository(visit, owner, name, 'write'));
    }
    response.end();
    // Git may have refused a push without reading all of it.
    request.resume();
  };
}

/** A pack whose length is not said is stopped by git, at the same limit. */
async function requireRoomFor(visit: Visit, request: Request): Promise<void> {
  const [bytes, { pushBytes }] = [Number(request.get('content-length') ?? 0), visit.limits];
  if (bytes > pushBytes)
    throw new Problem(
      413,
      'too-large',
      `The push has more than ${pushBytes} bytes. Keep large files in Git LFS. ${raiseLimit('pushBytes')}`,
    );
  await requireDiskRoom(visit, bytes);
}

async function receive(
  visit: Visit,
  request: Request,
  response: Response,
  name: string,
  existing?: Repository,
): Promise<void> {
  const push = await readPush(visit.body, visit.limits.pushCommandBytes);
  const repository = existing ?? (push.updates.size > 0 ? await createOnPush(visit, name) : undefined);
  const service = 'git-receive-pack';
  if (!repository)
    return runBackend(visit, request, response, {
      repositoryId: EMPTY_REPOSITORY,
      service,
      body: flushOnly(),
    });
  // Git LFS makes the repository before git's first push reaches it.
  const isFirst =
    !existing || (push.options.length > 0 && (await visit.git.branches(repository.id)).length === 0);
  const gate = new Gate(visit, repository, push.options.includes(ALLOW_BROKEN));
  const judge = pushJudge(visit, repository.id, gate, push.options);
  try {
    await runBackend(visit, request, response, {
      repositoryId: repository.id,
      service,
      body: push.body,
      judge,
    });
  } finally {
    // A ref may have moved although the client has gone.
    if (push.updates.size > 0) await visit.git.adoptDefaultBranch(repository.id);
    const visibility = push.options.findLast((option) => option === 'public' || option === 'private');
    if (
      visibility &&
      repository.access === 'owner' &&
      (isFirst || visit.caller?.scope === 'full') &&
      (await landed(visit, repository, push))
    ) {
      await setPublic(visit.catalog, repository.id, visibility === 'public');
    }
    await gate.finish();
  }
}

/** The stand-in is shared, so nothing that a client sent may reach it. */
async function* flushOnly(): AsyncIterable<Buffer> {
  yield Buffer.from('0000');
}

async function landed({ git }: Visit, { id }: Repository, { updates }: Push): Promise<boolean> {
  const objects = git.objects(id);
  for (const [ref, wanted] of updates) {
    const commit = await objects.commitOf(wanted);
    if (commit && commit === (await objects.commitOf(ref.replace(/^refs\/(heads|tags)\//, '')))) return true;
  }
  return false;
}
