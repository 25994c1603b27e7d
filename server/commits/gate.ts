import { isError } from '../../model/p21/diagnostics.ts';
import type { Activity } from '../../storage/catalog/activity.ts';
import { addBaselines, removeBaselines } from '../../storage/catalog/link-baselines.ts';
import { setIndexedHead } from '../../storage/catalog/link-index.ts';
import { addOverride } from '../../storage/catalog/overrides.ts';
import type { Proposal } from '../../storage/catalog/proposals.ts';
import { protectionOf } from '../../storage/catalog/protections.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import { notePusher } from '../../storage/catalog/reviews.ts';
import { readableHead } from '../../storage/git/damage.ts';
import { changedFiles, hasReached, mergeBase } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import type { RefUpdate } from '../../storage/git/pre-receive.ts';
import { namingDamage } from '../hosted/damage.ts';
import { Problem } from '../http/problem.ts';
import { requireCaller } from '../http/request.ts';
import { catchUp, indexChanges } from '../link-index/indexer.ts';
import { announceChange } from './announce.ts';
import { requireApproved } from './approvals.ts';
import { type ChangeFault, type CheckResult, checkChange } from './check.ts';
import { conformanceFaults } from './conformance.ts';
import type { CommitContext } from './context.ts';
import { meshAhead } from './mesh-ahead.ts';
import { MoveLog } from './move-log.ts';
import { checkName } from './names.ts';
import { auditAfterOverride } from './override-audits.ts';
import { type Need, needsOf, needText, proposalNeeded, requireBranchUntouched } from './protection.ts';
import { repeatFailedAudit } from './repeat-audit.ts';
import { summariseAhead } from './summarise-ahead.ts';
import { notifyUsersOfParts } from './used-parts.ts';

const FAULTS_RECORDED = 200;

export interface GateVerdict {
  accepted: boolean;
  faults: ChangeFault[];
}

interface Passed {
  update: RefUpdate;
  name: string;
  isBranch: boolean;
  commit: string | undefined;
  checked: CheckResult;
}

/**
 * Every change of a branch, a tag or HEAD passes here, whether it is pushed or made by the server. Once a change has
 * been accepted no other can move a ref, so whoever asks for a check must call `settle`, whatever happens.
 */
export class Gate {
  readonly #context: CommitContext;
  readonly #repository: Repository;
  readonly #allowBroken: boolean;
  readonly #proposal: Proposal | undefined;
  readonly #log: MoveLog;
  #passed: Passed[] = [];

  /** `allowBroken` overrides the checks of links, and never the protection. `proposal` is the one being merged. */
  constructor(context: CommitContext, repository: Repository, allowBroken: boolean, proposal?: Proposal) {
    // A change is never refused because the server is busy.
    this.#context = { ...context, patient: true };
    this.#repository = repository;
    this.#allowBroken = allowBroken;
    this.#proposal = proposal;
    this.#log = new MoveLog(context, repository.id);
  }

  /** Call this before the refs move. `objects` must include the new commits. It throws what the protection refuses. */
  async check(updates: RefUpdate[], objects: GitObjects): Promise<GateVerdict> {
    const [context, repository] = [this.#context, this.#repository];
    // The server's own commit is checked again if it has lost a race.
    await this.settle();
    const heads = await readableHead(objects)
      .then(() => catchUp(context, repository))
      .catch(namingDamage(context, repository));
    const defaultBranch = await context.git.defaultBranch(repository.id);
    const [defaultHead, protection] = [
      heads.get(defaultBranch),
      await protectionOf(context.catalog, repository.id),
    ];
    if (!this.#proposal)
      requireBranchUntouched(protection, { name: defaultBranch, head: defaultHead }, updates);
    const needs: Need[] = [];
    this.#passed = [];
    for (const update of updates) {
      const [, kind, name] = /^refs\/(heads|tags)\/(.+)$/s.exec(update.ref) ?? [];
      if (!name) continue;
      const isBranch = kind === 'heads';
      const commit = update.after && (await objects.commitOf(update.after));
      // If the ref has left `before` meanwhile, git refuses the update.
      const before = update.before && (await objects.commitOf(update.before));
      const after = { repository, objects, name, commit };
      needs.push(...(await needsOf(context, protection, after, { ref: update.ref, before })));
      if (needs[0] && !this.#proposal) throw proposalNeeded(`${needText(needs[0])}.`);
      let base = before;
      if (!base && !isBranch) base = commit;
      if (!base && commit && defaultHead) {
        // A new branch is checked only for what it adds. The files that it has from older commits are only
        // indexed.
        base = await mergeBase(objects, defaultHead, commit);
        if (base)
          await indexChanges(
            context,
            repository,
            objects,
            base,
            await changedFiles(objects, defaultHead, base),
          );
      }
      const naming = await checkName(context, after, update, updates);
      const checked = await checkChange(context, after, base, isBranch, { holdsName: naming.holdsName });
      checked.faults = naming.faults.concat(checked.faults);
      checked.dependents = naming.dependents.concat(checked.dependents);
      if (isBranch && commit)
        checked.faults = checked.faults.concat(await conformanceFaults(context, after, base, checked));
      this.#passed.push({ update, name, isBranch, commit, checked });
    }
    return this.#decide(updates, objects, needs);
  }

  /** Call this before another branch becomes the default. To links by HEAD or by UUID, that is like a push. */
  async checkNewDefault(branch: string): Promise<GateVerdict> {
    const [context, repository] = [this.#context, this.#repository];
    const [objects, heads] = [context.git.objects(repository.id), await catchUp(context, repository)];
    const [before, commit] = [await readableHead(objects), heads.get(branch)];
    const after = { repository, objects, name: 'HEAD', commit };
    const protection = await protectionOf(context.catalog, repository.id);
    const [need] = await needsOf(context, protection, after, { ref: 'HEAD', before });
    if (need)
      throw new Problem(
        'protected',
        `${needText(need)}, so ${branch} cannot become the default. Propose its changes, or lift the protection first.`,
      );
    const checked = await checkChange(context, after, before, true, { becomesDefault: true });
    const update = { ref: 'HEAD', before, after: commit };
    this.#passed = [{ update, name: 'HEAD', isBranch: false, commit, checked }];
    return this.#decide([{ ...update, after: branch }], objects, []);
  }

  async #decide(updates: RefUpdate[], objects: GitObjects, needs: Need[]): Promise<GateVerdict> {
    const [{ catalog }, repository, proposal] = [this.#context, this.#repository, this.#proposal];
    const faults = this.#passed.flatMap(({ checked }) => checked.faults);
    const accepted = this.#allowBroken || !faults.some(isError);
    if (!accepted) {
      this.#passed = [];
      return { accepted, faults };
    }
    // From here until the ref has moved, no other ref moves and no approval is withdrawn.
    await this.#log.begin();
    if (proposal) await requireApproved(catalog, repository, proposal, needs);
    const heads = this.#passed.flatMap(({ update, commit }) => (update.ref !== 'HEAD' && commit) || []);
    await notePusher(catalog, repository.id, requireCaller(this.#context).id, heads);
    await this.#recordOverrides();
    await addBaselines(
      catalog,
      this.#passed.flatMap(({ checked }) => checked.baselines.doubted),
    );
    const entries = new Map(this.#passed.map((passed) => [passed.update.ref, releaseEntries(passed)]));
    const moves = updates.map(({ ref, after }) => ({ ref, target: after, entries: entries.get(ref) ?? [] }));
    await this.#log.expect(moves, objects, proposal?.number);
    return { accepted, faults };
  }

  /** Call this as soon as git has ended. It logs the refs that moved, and lets other changes through. */
  settle(): Promise<void> {
    return this.#log.end();
  }

  /**
   * Call this after `settle`. It indexes and announces the refs that moved, since git may still have
   * refused some.
   */
  async finish(): Promise<void> {
    const [context, repository] = [this.#context, this.#repository];
    for (const { update, name, isBranch, commit, checked } of this.#passed) {
      if (!(await hasReached(context.git.objects(repository.id), update.ref, update.after))) continue;
      if (isBranch) await setIndexedHead(context.catalog, repository.id, name, commit);
      await removeBaselines(context.catalog, checked.baselines.restored);
      if (checked.faults.some(isError)) await auditAfterOverride(context, repository, checked.dependents);
      else await repeatFailedAudit(context, repository, update.ref);
      await announceChange(context, repository, update, checked);
      await notifyUsersOfParts(context, repository, { name, before: update.before, commit }, checked);
      if (isBranch && commit) summariseAhead(context, repository, commit, checked.changes);
      if (isBranch && commit) void meshAhead(context, repository, commit, checked.modelPaths);
    }
  }

  async #recordOverrides(): Promise<void> {
    for (const { update, commit, checked } of this.#passed) {
      const errors = checked.faults.filter(isError);
      if (errors.length === 0) continue;
      // Others will read the record, and may not see every dependent that the caller did.
      const faults = errors
        .slice(0, FAULTS_RECORDED)
        .map((fault) => (URL.canParse(fault.file) ? { ...fault, file: 'a file elsewhere', line: 1 } : fault));
      await addOverride(this.#context.catalog, {
        repository_id: this.#repository.id,
        user_id: requireCaller(this.#context).id,
        ref: update.ref,
        head: commit ?? null,
        faults: JSON.stringify(faults),
      });
    }
  }
}

function releaseEntries({ update, name, commit, checked }: Passed): Activity[] {
  if (!commit) return [];
  return checked.releases.map(({ path, wasReleased, isReleased }) => ({
    kind: 'release',
    what: `${path} on ${name}`,
    before: wasReleased ? 'released' : null,
    after: isReleased ? (wasReleased ? 'altered' : 'released') : null,
    commit: isReleased ? commit : (update.before ?? commit),
  }));
}

/** Throws the answer to a request that the gate has refused. `subject` names the change, to start a sentence. */
export function requireAccepted({ accepted, faults }: GateVerdict, subject: string): void {
  const first = faults.find(isError);
  if (accepted || !first) return;
  const reason = `${subject} would break ${first.file}, line ${first.line}: ${first.message}`;
  throw new Problem('would-break', reason, { members: { reason, faults } });
}
