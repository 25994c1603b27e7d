/** A push: what is refused before git sees it, and what follows once git has had its say. */
import type { Request, Response } from 'express';
import { confirmRepository, type Repository, setPublic } from '../../../storage/catalog/repositories.ts';
import { requireReadableRefs } from '../../../storage/git/damage.ts';
import { hasReached } from '../../../storage/git/history.ts';
import type { Judge } from '../../../storage/git/pre-receive.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import type { CommitContext } from '../../commits/context.ts';
import { Gate } from '../../commits/gate.ts';
import { ProposalPush } from '../../commits/propose.ts';
import { ALLOW_BROKEN, pushJudge } from '../../commits/push.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { createOnPush, removeIfUnused, type Unborn } from '../../hosted/create-repository.ts';
import { namingDamage } from '../../hosted/damage.ts';
import { publish } from '../../hosted/publish.ts';
import type { RequestFacts } from '../../http/request.ts';
import type { RequestContext } from '../../services.ts';
import { runBackend, SERVER_REFS } from './backend.ts';
import { refusalOf } from './packets.ts';
import { objectionToOptions, wantsPublic } from './push-options.ts';
import { type Push, readPush } from './push-request.ts';

const service = 'git-receive-pack';

/** Stands in for a repository that a push is about to make, so that a dry run makes none. */
export const EMPTY_REPOSITORY = 'empty';

const NOT_SHA_1 =
  'This server keeps SHA-1 repositories only, since addresses name their commits, and yours uses SHA-256. ' +
  'Copy its history with: git init --object-format=sha1 ../copy && git fast-export --all | git -C ../copy fast-import';

const isServerRef = (ref: string): boolean => ref.startsWith(`${SERVER_REFS}/`);

function pushIn(context: Pick<RequestContext, 'body' | 'limits'>, request: Request): Promise<Push> {
  return readPush(context.body, request.get('content-encoding'), context.limits.pushCommandBytes);
}

function objectionToFormat({ updates }: Push): string | undefined {
  return [...updates.values()].some((id) => id.length !== 40) ? NOT_SHA_1 : undefined;
}

/** Git tries a name under `refs/` and `refs/remotes/` too, so such a ref could pass for a branch, a tag or a commit. */
function objectionToNames({ updates }: Push): string | undefined {
  const [ref] =
    [...updates].find(
      ([ref, id]) => !/^0+$/.test(id) && /^refs\/(remotes\/)?(refs\/|[0-9a-f]{7,40}(\/HEAD)?$)/.test(ref),
    ) ?? [];
  return ref && `${ref} could be taken for another revision in an address. Give it another name.`;
}

/** A mirror pushes proposals' refs along with its own. A push that only tries to move them is a mistake. */
async function objectionToRefs(
  { git }: Pick<Stores, 'git'>,
  { updates }: Push,
  { id }: Repository,
): Promise<string | undefined> {
  if (![...updates.keys()].every(isServerRef)) return undefined;
  for (const [ref, wanted] of updates)
    if (wanted !== ((await git.objects(id).refTarget(ref)) ?? wanted))
      return `${ref} follows its proposal, and cannot be pushed to. Push to proposals.git to change a proposal.`;
  return undefined;
}

/** Git would refuse this too, with advice about a setting that no user of this server can change. */
async function objectionToDeletion(
  { git }: Pick<Stores, 'git'>,
  { updates }: Push,
  { id, owner, name }: Repository,
): Promise<string | undefined> {
  const branch = await git.defaultBranch(id);
  const ref = `refs/heads/${branch}`;
  if (!/^0+$/.test(updates.get(ref) ?? '') || !(await git.objects(id).refTarget(ref))) return undefined;
  return (
    `${branch} is the default branch, and cannot be deleted. Push another branch by itself, and have ${owner} make that ` +
    `the default in the repository's settings, or with PATCH /api/v1/repos/${owner}/${name} and defaultBranch. Then push again.`
  );
}

async function refuse(
  context: Pick<RequestFacts, 'note'>,
  response: Response,
  push: Push,
  reason: string,
): Promise<void> {
  context.note({ code: 'push-refused' });
  response.set({ 'Content-Type': `application/x-${service}-result`, 'Cache-Control': 'no-cache' });
  response.write(refusalOf(push, reason));
  // The rest of the request is thrown away undecoded.
  await push.body[Symbol.asyncIterator]().return?.();
}

export async function receive(
  context: CommitContext & Pick<RequestContext, 'blobs' | 'body' | 'note'>,
  request: Request,
  response: Response,
  target: Repository | Unborn,
): Promise<void> {
  const existing = 'id' in target ? target : undefined;
  const push = await pushIn(context, request);
  const objection =
    objectionToFormat(push) ??
    objectionToNames(push) ??
    (await objectionToOptions(context, push, target)) ??
    (existing && (await objectionToRefs(context, push, existing))) ??
    (existing && (await objectionToDeletion(context, push, existing)));
  if (objection) {
    if (existing) await removeIfUnused(context, existing.id);
    return refuse(context, response, push, objection);
  }
  // Git asks what the server has, and probes before a large push. Nothing that it sent may reach the shared stand-in.
  if (push.updates.size === 0)
    return runBackend(context, request, response, {
      repositoryId: existing?.id ?? EMPTY_REPOSITORY,
      service,
      body: [Buffer.from('0000')],
    });

  const repository = 'id' in target ? target : await createOnPush(context, target);
  const gate = new Gate(context, repository, push.options.includes(ALLOW_BROKEN));
  const check = pushJudge(context, repository, gate);
  const judge: Judge = async (updates, quarantine) => {
    // Publishing comes after the refs have moved, when it is too late to refuse the push.
    if (wantsPublic(push) && !repository.public)
      await requireReadableRefs(context.git.objects(repository.id)).catch(namingDamage(context, repository));
    const verdict = await check(updates, quarantine);
    // The repository is made private before the refs move, or what is pushed would be public for a moment.
    if (verdict.accepted && wantsPublic(push) === false)
      await setPublic(context.catalog, repository.id, false, context.caller);
    if (updates.some(({ ref }) => isServerRef(ref)))
      verdict.lines.unshift(
        `warning: ${SERVER_REFS}/* belong to this server's proposals, and are left as they are.`,
      );
    return verdict;
  };
  await runBackend(context, request, response, {
    repositoryId: repository.id,
    service,
    body: push.body,
    judge,
    afterwards: () => gate.settle(),
    async conclude() {
      // A ref may have moved although the client has gone.
      await context.git.adoptDefaultBranch(repository.id);
      await gate.finish();
      if (await hasLanded(context, repository, push)) {
        await confirmRepository(context.catalog, repository.id);
        if (wantsPublic(push) && !repository.public) await publish(context, repository.id);
      } else await removeIfUnused(context, repository.id);
    },
  });
}

export async function receiveProposal(
  context: ReadContext & Pick<RequestContext, 'body' | 'limits' | 'note'>,
  request: Request,
  response: Response,
  repository: Repository,
): Promise<void> {
  const push = await pushIn(context, request);
  const objection =
    objectionToFormat(push) ??
    (push.options.length > 0 ? 'A proposal takes no options. Push it without -o.' : undefined);
  if (objection) return refuse(context, response, push, objection);
  const proposal = new ProposalPush(context, repository);
  await runBackend(context, request, response, {
    repositoryId: repository.id,
    service,
    body: push.body,
    judge: proposal.judge,
    namespace: proposal.namespace,
    afterwards: () => proposal.finish(),
  });
}

async function hasLanded(
  { git }: Pick<Stores, 'git'>,
  { id }: Repository,
  { updates }: Push,
): Promise<boolean> {
  for (const [ref, wanted] of updates) {
    const isDeletion = /^0+$/.test(wanted);
    if (isDeletion && (await git.branches(id)).length === 0) continue;
    if (await hasReached(git.objects(id), ref, isDeletion ? undefined : wanted)) return true;
  }
  return false;
}
