import { encodingIn } from '../../../model/sources/git-attributes.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { requireRepository } from '../../hosted/access.ts';
import { attributesAfter } from '../../hosted/attributes.ts';
import { requireBranch } from '../../hosted/branch.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { TAKE } from '../../http/schemas/conflicts.ts';
import { route } from '../../route.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { type ChangeContext, type CommitRequest, commit, requireBase } from './commit.ts';
import { UploadHistory } from './earlier-ways.ts';
import { commitBeforeChange } from './rearrange.ts';
import {
  COMMITTED,
  type EarlierWays,
  UPLOAD_LIST,
  UPLOAD_WAYS,
  UPLOADED,
  type Uploaded,
} from './responses.ts';
import { checkUpload } from './upload-check.ts';

const PATH = { ...TEXT, pattern: '^[^\\x00]*$' } as const;

/** The commit that a request starts from: its base, or else what the branch has at this moment. */
async function startOf(
  context: ChangeContext,
  { base, branch }: Pick<CommitRequest, 'base' | 'branch'>,
  { owner, repo }: Record<'owner' | 'repo', string>,
): Promise<{ objects: GitObjects; start: string | undefined }> {
  requireCaller(context);
  const { id } = await requireRepository(context, owner, repo, 'read');
  const [objects, name] = [context.git.objects(id), await requireBranch(context, id, branch)];
  return {
    objects,
    start: (await requireBase(objects, base)) ?? (await objects.refTarget(`refs/heads/${name}`)),
  };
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
    async (context, { files, ...request }, name) => {
      const { id: userId } = requireCaller(context);
      const { objects, start } = await startOf(context, request, name);
      const placed = new Map(
        files.map(({ path, upload }) => [path, { onDisk: context.uploads.pathOf(userId, upload) }]),
      );
      const uploads: Uploaded[] = [];
      for (const { path, upload } of files) {
        const encoding = encodingIn(await attributesAfter(objects, start, placed, path));
        uploads.push(await checkUpload(context, upload, path, encoding));
      }
      return { uploads };
    },
  ),
  route(
    {
      id: 'findUploadWays',
      method: 'post',
      path: '/repos/:owner/:repo/upload-ways',
      summary: 'What was done with the earlier revisions of the files that are to be uploaded at these paths',
      input: {
        type: 'object',
        properties: {
          base: { type: ['string', 'null'] },
          branch: TEXT,
          paths: { type: 'array', items: PATH },
        },
        required: ['paths'],
      },
      responses: { 200: UPLOAD_WAYS },
    },
    async (context, { paths, ...request }, name) => {
      const { objects, start } = await startOf(context, request, name);
      const history = start && new UploadHistory(objects, start, context.limits);
      const files: EarlierWays[] = [];
      for (const path of paths)
        files.push(history ? await history.waysFor(path) : { path, ways: [], isSure: false });
      return { files };
    },
  ),
  route(
    {
      id: 'createCommit',
      method: 'post',
      path: '/repos/:owner/:repo/commits',
      summary:
        'Commit or propose uploads, check-ins, moves, removals, old versions, tags and releases. A model that has changed since base is merged, and any other such file is a conflict.',
      input: {
        type: 'object',
        properties: {
          message: TEXT,
          base: { type: ['string', 'null'] },
          branch: TEXT,
          propose: FLAG,
          allowBroken: FLAG,
          dropSignatures: FLAG,
          dryRun: FLAG,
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
                as: { enum: ['file', 'split', 'expose', 'unpack', 'again'] },
                into: TEXT,
                keep: FLAG,
                anchor: TEXT,
                tags: { type: 'object', additionalProperties: { type: ['string', 'null'] } },
                release: { type: 'object', properties: { model: TEXT, anchor: TEXT }, required: ['model'] },
                checkin: TEXT,
                replace: FLAG,
                remove: FLAG,
                unlist: FLAG,
                moveTo: TEXT,
                restore: TEXT,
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
    async (context, { model, anchor, path, message = `Release ${anchor ?? model}`, ...request }, name) => {
      const { start: base } = await startOf(context, request, name);
      return commit(
        context,
        { ...request, base, message, files: [{ path, release: { model, anchor } }] },
        name,
      );
    },
  ),
  route(
    {
      id: 'restore',
      method: 'post',
      path: '/repos/:owner/:repo/restore',
      summary:
        'Commit or propose a file or a folder as it was at the revision from, or else before it was last changed or removed',
      input: {
        type: 'object',
        properties: {
          path: PATH,
          from: TEXT,
          message: TEXT,
          base: TEXT,
          branch: TEXT,
          propose: FLAG,
          allowBroken: FLAG,
          dryRun: FLAG,
        },
        required: ['path'],
      },
      responses: { 201: COMMITTED },
    },
    async (context, { path, from, message = `Restore ${path}`, ...request }, name) => {
      const { objects, start: base } = await startOf(context, request, name);
      if (!base) throw new Problem('no-commit', 'The branch has no commits, so nothing can be restored.');
      const restore = from ?? (await commitBeforeChange(objects, base, path));
      return commit(context, { ...request, base, message, files: [{ path, restore }] }, name);
    },
  ),
];
