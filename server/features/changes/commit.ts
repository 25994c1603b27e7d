/** Makes one commit or proposal of what a request asks for, or says what that would do. */
import { rm } from 'node:fs/promises';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { type Draft, writeCommit } from '../../../storage/git/commit.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { type ChangeFault, checkChange } from '../../commits/check.ts';
import { commitMerged } from '../../commits/commit-merged.ts';
import type { CommitContext } from '../../commits/context.ts';
import { requireAccepted } from '../../commits/gate.ts';
import { withPointers } from '../../commits/lfs-pointers.ts';
import type { Choices } from '../../commits/merge-models.ts';
import { proposeCommit } from '../../commits/propose.ts';
import { requireRepository } from '../../hosted/access.ts';
import { requireBranch } from '../../hosted/branch.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { DraftFiles, type FileRequest } from './draft.ts';
import { asBefore, UploadHistory } from './earlier-ways.ts';
import { mergeDraft } from './merge-draft.ts';
import { type Moved, type MoveSite, movedFiles } from './rearrange.ts';
import type { Committed } from './responses.ts';
import { withRecord } from './upload-record.ts';

export interface CommitRequest extends Choices {
  message: string;
  files: Parameters<typeof asBefore>[1][];
  /** The commit that the user started from. Without it, the commit may only add new files. */
  base?: string | null;
  branch?: string;
  propose?: boolean;
  allowBroken?: boolean;
  /** Lets a move rewrite signed files, which lose their signatures. */
  dropSignatures?: boolean;
  /** Commits nothing, and answers with what would change and what would break. */
  dryRun?: boolean;
}

export type ChangeContext = CommitContext & Pick<RequestContext, 'note' | 'uploads'>;

export async function requireBase(
  objects: GitObjects,
  base: CommitRequest['base'],
): Promise<string | undefined> {
  if (!base) return undefined;
  const commit = await objects.commitOf(base);
  if (commit) return commit;
  throw new Problem('invalid-request', 'The base is no commit of this repository. Load the page again.');
}

export async function commit(
  context: ChangeContext,
  request: CommitRequest,
  { owner, repo }: Record<'owner' | 'repo', string>,
): Promise<Committed> {
  const { id: userId, name: author } = requireCaller(context);
  const { allowBroken, dryRun, propose, take, target } = request;
  const repository = await requireRepository(context, owner, repo, propose || dryRun ? 'read' : 'write');
  const objects = context.git.objects(repository.id);
  const branch = await requireBranch(context, repository.id, request.branch);
  const base = await requireBase(objects, request.base);
  const parent = base ?? (await objects.refTarget(`refs/heads/${branch}`));
  const history = parent === undefined ? undefined : new UploadHistory(objects, parent, context.limits);
  const requests: FileRequest[] = [];
  for (const file of request.files) requests.push(await asBefore(history, file));

  await requireDiskRoom(context);
  return context.uploads.withScratch(async (scratch) => {
    const moved = await movesIn(
      { context, repository, branch, scratch },
      base,
      requests,
      request.dropSignatures,
    );
    const stuck = moved?.faults ?? [];
    requireAccepted({ accepted: Boolean(allowBroken || dryRun), faults: stuck }, 'The commit');
    const draft = new DraftFiles(context, repository, { base, attributesFrom: parent }, scratch);
    await draft.add(requests, moved?.files);
    const { files, notes, diagnostics } = draft;
    const message = withRecord(request.message, requests);
    const change = { message, files, replaces: await draft.replaces(), author };
    const answer: Committed = {
      commit: null,
      paths: [...files.keys()],
      notes,
      diagnostics,
      ...(moved && { relinked: moved.relinked }),
    };
    if (dryRun) {
      const faults = await faultsOf(context, repository, branch, parent, change);
      const told = new Set(faults.map(({ file, code }) => `${code} ${file}`));
      return {
        ...answer,
        faults: [...stuck.filter(({ file, code }) => !told.has(`${code} ${file}`)), ...faults],
      };
    }
    const warnings = stuck.map((fault): ChangeFault => ({ ...fault, severity: 'warning' }));
    if (files.size > 0 && propose) {
      const stored = await withPointers(context, repository, parent, files);
      const proposed = { branch, parent, draft: { ...change, files: stored } };
      Object.assign(answer, await proposeCommit(context, repository, proposed));
    } else if (files.size > 0) {
      const made = await commitMerged(
        context,
        repository,
        { branch, allowBroken, take, target },
        (head, choices) => mergeDraft({ context, repository, scratch }, change, { base, head }, choices),
      );
      answer.commit = made.commit ?? null;
      answer.paths = [...(made.plan.draft?.files.keys() ?? [])];
      diagnostics.push(...made.plan.diagnostics);
      warnings.push(...made.warnings);
    }
    for (const { file: path, ...warning } of warnings)
      diagnostics.push({ ...warning, path, column: 1, excerpt: '' });
    for (const upload of new Set(requests.flatMap((file) => file.upload ?? [])))
      await rm(context.uploads.pathOf(userId, upload));
    return answer;
  });
}

/** Links are rewritten as the base has them, so a commit that moves things does nothing else. */
async function movesIn(
  site: Omit<MoveSite, 'base'>,
  base: string | undefined,
  requests: FileRequest[],
  dropSignatures: boolean | undefined,
): Promise<Moved | undefined> {
  const isMove = ({ moveTo, remove, unlist }: FileRequest): unknown => (remove ? unlist && !moveTo : moveTo);
  if (requests.every(({ moveTo, unlist }) => !moveTo && !unlist)) return undefined;
  const isAlone = ({ path: _, moveTo, remove, unlist, ...rest }: FileRequest): boolean =>
    Object.values(rest).every((value) => value === undefined);
  if (base === undefined || !requests.every((request) => isMove(request) && isAlone(request)))
    throw new Problem(
      'invalid-request',
      'A commit with moveTo or unlist needs a base, and each of its files is either moved, or removed and unlisted. Make other changes in another commit.',
    );
  const moves = requests.map(({ path, moveTo }) => ({ from: path, to: moveTo }));
  return movedFiles({ ...site, base }, moves, dropSignatures);
}

function faultsOf(
  context: CommitContext,
  repository: Repository,
  branch: string,
  parent: string | undefined,
  draft: Draft,
): Promise<ChangeFault[]> {
  return context.git.inQuarantine(repository.id, async (objects) => {
    const after = { repository, objects, name: branch, commit: await writeCommit(objects, parent, draft) };
    return (await checkChange(context, after, parent, true)).faults;
  });
}
