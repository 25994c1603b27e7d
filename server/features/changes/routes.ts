import { rm } from 'node:fs/promises';
import { encodingIn } from '../../../model/sources/git-attributes.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { commitMerged } from '../../commits/commit-merged.ts';
import type { CommitContext } from '../../commits/context.ts';
import { withPointers } from '../../commits/lfs-pointers.ts';
import type { Choices } from '../../commits/merge-models.ts';
import { proposeCommit } from '../../commits/propose.ts';
import { requireRepository } from '../../hosted/access.ts';
import { attributesAfter } from '../../hosted/attributes.ts';
import { requireBranch } from '../../hosted/branch.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { TAKE } from '../../http/schemas/conflicts.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { DraftFiles, type FileRequest, type ReleaseRequest } from './draft.ts';
import { mergeDraft } from './merge-draft.ts';
import { COMMITTED, type Committed, UPLOAD_LIST, UPLOADED, type Uploaded } from './responses.ts';
import { checkUpload } from './upload-check.ts';

interface CommitRequest extends Choices {
  message: string;
  files: FileRequest[];
  /** The commit that the user started from. Without it, the commit may only add new files. */
  base?: string | null;
  branch?: string;
  propose?: boolean;
  allowBroken?: boolean;
}

async function requireBase(objects: GitObjects, base: CommitRequest['base']): Promise<string | undefined> {
  if (!base) return undefined;
  const commit = await objects.commitOf(base);
  if (commit) return commit;
  throw new Problem('invalid-request', 'The base is no commit of this repository. Load the page again.');
}

async function commit(
  context: CommitContext & Pick<RequestContext, 'note' | 'uploads'>,
  request: CommitRequest,
  { owner, repo }: Record<'owner' | 'repo', string>,
): Promise<Committed> {
  const { id: userId, name: author } = requireCaller(context);
  const repository = await requireRepository(context, owner, repo, request.propose ? 'read' : 'write');
  const objects = context.git.objects(repository.id);
  const branch = await requireBranch(context, repository.id, request.branch);
  const base = await requireBase(objects, request.base);
  const parent = base ?? (await objects.refTarget(`refs/heads/${branch}`));

  await requireDiskRoom(context);
  return context.uploads.withScratch(async (scratch) => {
    const draft = new DraftFiles(context, repository, { base, attributesFrom: parent }, scratch);
    await draft.add(request.files);
    const { files, notes, diagnostics } = draft;
    const change = { message: request.message, files, replaces: await draft.replaces() };
    let made: { commit: string | null; proposal?: number } = { commit: null };
    let paths = [...files.keys()];
    if (files.size > 0 && request.propose) {
      const stored = await withPointers(context, repository.id, parent, files);
      made = await proposeCommit(context, repository, {
        branch,
        parent,
        draft: { ...change, files: stored, author },
      });
    } else if (files.size > 0) {
      const { allowBroken, take, target } = request;
      const {
        commit = null,
        warnings,
        plan,
      } = await commitMerged(context, repository, { branch, allowBroken, take, target }, (head, choices) =>
        mergeDraft({ context, repository, scratch }, { ...change, author }, { base, head }, choices),
      );
      made = { commit };
      paths = [...(plan.draft?.files.keys() ?? [])];
      diagnostics.push(...plan.diagnostics);
      for (const { file: path, ...warning } of warnings)
        diagnostics.push({ ...warning, path, column: 1, excerpt: '' });
    }
    for (const upload of new Set(request.files.flatMap((file) => file.upload ?? [])))
      await rm(context.uploads.pathOf(userId, upload));
    return { ...made, paths, notes, diagnostics };
  });
}

/** Without a base, it releases what the branch has at this moment. */
async function commitRelease(
  context: Parameters<typeof commit>[0],
  {
    model,
    anchor,
    path,
    ...request
  }: ReleaseRequest & Partial<Omit<CommitRequest, 'files'>> & { path: string },
  name: Record<'owner' | 'repo', string>,
): Promise<Committed> {
  requireCaller(context);
  const { id } = await requireRepository(context, name.owner, name.repo, 'read');
  const branch = await requireBranch(context, id, request.branch);
  const {
    base = await context.git.objects(id).refTarget(`refs/heads/${branch}`),
    message = `Release ${anchor ?? model}`,
  } = request;
  return commit(context, { ...request, base, message, files: [{ path, release: { model, anchor } }] }, name);
}

export const changeRoutes = [
  route(
    {
      id: 'upload',
      method: 'post',
      path: '/uploads',
      summary:
        'Take the body, sent as application/octet-stream, as a file to commit within a day, and check it',
      query: { type: 'object', properties: { name: TEXT }, required: ['name'] },
      consumes: 'application/octet-stream',
      responses: { 201: UPLOADED },
    },
    async (context, body, { name }) => {
      const { id: userId } = requireCaller(context);
      if (body !== undefined)
        throw new Problem(
          'invalid-request',
          'The body was sent as JSON. Send it as application/octet-stream.',
        );
      await requireDiskRoom(context);
      return checkUpload(context, await context.uploads.add(userId, context.body), name);
    },
  ),
  route(
    {
      id: 'checkUploads',
      method: 'post',
      path: '/repos/:owner/:repo/upload-checks',
      summary:
        'Check uploads again, under the git attributes that they would have if committed on base, or else on the branch',
      input: {
        type: 'object',
        properties: {
          base: { type: ['string', 'null'] },
          branch: TEXT,
          files: {
            type: 'array',
            items: { type: 'object', properties: { path: TEXT, upload: TEXT }, required: ['path', 'upload'] },
          },
        },
        required: ['files'],
      },
      responses: { 200: UPLOAD_LIST },
    },
    async (context, { base, branch: asked, files }, { owner, repo }) => {
      const { id: userId } = requireCaller(context);
      const repository = await requireRepository(context, owner, repo, 'read');
      const objects = context.git.objects(repository.id);
      const branch = await requireBranch(context, repository.id, asked);
      const parent = (await requireBase(objects, base)) ?? (await objects.refTarget(`refs/heads/${branch}`));
      const placed = new Map(
        files.map(({ path, upload }) => [path, { onDisk: context.uploads.pathOf(userId, upload) }]),
      );
      const uploads: Uploaded[] = [];
      for (const { path, upload } of files) {
        const encoding = encodingIn(await attributesAfter(objects, parent, placed, path));
        uploads.push(await checkUpload(context, upload, path, encoding));
      }
      return { uploads };
    },
  ),
  route(
    {
      id: 'createCommit',
      method: 'post',
      path: '/repos/:owner/:repo/commits',
      summary:
        'Commit or propose uploads, check-ins, removals, tags and releases. A model that has changed since base is merged, and any other such file is a conflict.',
      input: {
        type: 'object',
        properties: {
          message: TEXT,
          base: { type: ['string', 'null'] },
          branch: TEXT,
          propose: FLAG,
          allowBroken: FLAG,
          take: TAKE,
          target: TEXT,
          files: {
            type: 'array',
            minItems: 1,
            items: {
              type: 'object',
              properties: {
                path: TEXT,
                upload: TEXT,
                as: { enum: ['file', 'split', 'expose', 'unpack'] },
                anchor: TEXT,
                tags: { type: 'object', additionalProperties: { type: ['string', 'null'] } },
                release: { type: 'object', properties: { model: TEXT, anchor: TEXT }, required: ['model'] },
                checkin: TEXT,
                replace: FLAG,
                remove: FLAG,
              },
              required: ['path'],
            },
          },
        },
        required: ['message', 'files'],
      },
      responses: { 201: COMMITTED },
    },
    commit,
  ),
  route(
    {
      id: 'createRelease',
      method: 'post',
      path: '/repos/:owner/:repo/releases',
      summary:
        'Commit or propose a file at path that releases the model at the path model, or one part of it',
      input: {
        type: 'object',
        properties: {
          model: TEXT,
          anchor: TEXT,
          path: TEXT,
          message: TEXT,
          base: TEXT,
          branch: TEXT,
          propose: FLAG,
        },
        required: ['model', 'path'],
      },
      responses: { 201: COMMITTED },
    },
    commitRelease,
  ),
];
