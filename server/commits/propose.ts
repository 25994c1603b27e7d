import { Failure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import { maintainersOf } from '../../storage/catalog/notifications.ts';
import { addProposal, proposalsOf, updateProposal } from '../../storage/catalog/proposals.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import { notePusher } from '../../storage/catalog/reviews.ts';
import { type Draft, writeCommit } from '../../storage/git/commit.ts';
import { requireFewPaths } from '../../storage/git/commit-size.ts';
import { commitsOf, setRef } from '../../storage/git/history.ts';
import type { Judge, RefUpdate } from '../../storage/git/pre-receive.ts';
import { admitObjects } from '../../storage/git/quarantine.ts';
import { clearStaleLocks } from '../../storage/git/stale-locks.ts';
import type { ResolverContext } from '../hosted/context.ts';
import { requireRoomForChange } from '../hosted/quota.ts';
import { requireCaller } from '../http/request.ts';
import { notify } from '../work/notify.ts';

async function requireRoom(
  context: Pick<ResolverContext, 'caller' | 'catalog' | 'limits'>,
  repository: Repository,
  topics: string[],
): Promise<void> {
  const open = await proposalsOf(context.catalog, repository.id, {
    author_id: requireCaller(context).id,
    state: 'open',
  });
  if (new Set([...open.map(({ topic }) => topic), ...topics]).size > context.limits.openProposals)
    throw new Failure(
      'limit',
      `You would have more than ${context.limits.openProposals} open proposals here. Close some. ${raiseLimit('openProposals')}`,
    );
}

/** Proposes one commit that the server makes. Gives its id and the proposal's number. */
export function proposeCommit(
  context: Pick<ResolverContext, 'caller' | 'catalog' | 'git' | 'limits'>,
  repository: Repository,
  { branch, parent, draft }: { branch: string; parent: string | undefined; draft: Draft },
): Promise<{ commit: string; proposal: number }> {
  return context.git.inQuarantine(repository.id, async (objects) => {
    const head = await writeCommit(objects, parent, draft);
    await requireRoom(context, repository, [head]);
    await requireRoomForChange(context, repository.id, objects.extraObjects);
    await admitObjects(objects.extraObjects, objects.folder);
    return { commit: head, proposal: await propose(context, repository, { branch, head, topic: head }) };
  });
}

/** Opens a proposal, or moves the caller's open one of the same topic. Gives its number. */
async function propose(
  context: Pick<ResolverContext, 'caller' | 'catalog' | 'git' | 'limits'>,
  repository: Repository,
  { branch, head, topic }: Record<'branch' | 'head' | 'topic', string>,
): Promise<number> {
  const [{ catalog }, author_id, objects] = [
    context,
    requireCaller(context).id,
    context.git.objects(repository.id),
  ];
  await notePusher(catalog, repository.id, author_id, [head]);
  const [open] = await proposalsOf(catalog, repository.id, { author_id, topic, state: 'open' });
  if (open) await updateProposal(catalog, open.id, { head });
  const title = (await commitsOf(objects, head, { count: 1 }))[0]?.subject || topic;
  const number =
    open?.number ??
    (await catalog.transaction().execute(async (transaction) => {
      const proposal = await addProposal(transaction, {
        repository_id: repository.id,
        author_id,
        title,
        topic,
        branch,
        head,
      });
      const readers = await maintainersOf(transaction, repository.id);
      await notify({ ...context, catalog: transaction }, repository, readers, { kind: 'proposal', proposal });
      return proposal;
    }));
  await setRef(objects, `refs/proposals/${number}`, head);
  return number;
}

type ProposalPushContext = Pick<ResolverContext, 'caller' | 'catalog' | 'git' | 'limits' | 'origin'>;

/** A push to `OWNER/REPO/proposals.git`. Git keeps its branches in a namespace of the caller's own, so it can move no other ref. */
export class ProposalPush {
  readonly namespace: string;
  readonly #context: ProposalPushContext;
  readonly #repository: Repository;
  #updates: RefUpdate[] = [];

  constructor(context: ProposalPushContext, repository: Repository) {
    this.namespace = requireCaller(context).id;
    this.#context = context;
    this.#repository = repository;
  }

  readonly judge: Judge = async (updates, quarantine) => {
    const { owner, name } = this.#repository;
    if (updates.some(({ ref }) => !ref.startsWith('refs/heads/')))
      throw new Failure('refused', 'Only a branch can be proposed. Leave out the tags.');
    await requireRoom(
      this.#context,
      this.#repository,
      updates.filter(({ after }) => after).map(({ ref }) => ref),
    );
    const objects = this.#context.git.withQuarantine(this.#repository.id, quarantine);
    try {
      for (const { after } of updates) if (after) await requireFewPaths(objects, after);
    } finally {
      objects.close();
    }
    await clearStaleLocks(
      this.#context.git.folderOf(this.#repository.id),
      updates.map(({ ref }) => `refs/namespaces/${this.namespace}/${ref}`),
    );
    this.#updates = updates;
    return { accepted: true, lines: [`See ${this.#context.origin}/${owner}/${name}/-/proposals`] };
  };

  async finish(): Promise<void> {
    const [{ git }, { id }] = [this.#context, this.#repository];
    for (const { ref, after } of this.#updates) {
      if (!after || (await git.objects(id).refTarget(`refs/namespaces/${this.namespace}/${ref}`)) !== after)
        continue;
      const head = await git.objects(id).commitOf(after);
      if (head)
        await propose(this.#context, this.#repository, {
          branch: await git.defaultBranch(id),
          head,
          topic: ref,
        });
    }
  }
}
