/** The batch API and the basic transfer. All bytes pass through the server, which hashes them. */

import { raiseLimit } from '../../../model/limits.ts';
import { FolderBlobs } from '../../../storage/blobs/folder.ts';
import { isAwaited } from '../../../storage/catalog/link-index.ts';
import type { Pointer } from '../../../storage/lfs/pointer.ts';
import type { AccessContext, ResolverContext } from '../../hosted/context.ts';
import { removeIfUnused } from '../../hosted/create-repository.ts';
import { requireQuotaFor } from '../../hosted/quota.ts';
import { Problem } from '../../http/problem.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { reindex } from '../../link-index/indexer.ts';
import { reworded } from '../../remedies.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { toRead, toUpload } from './access.ts';
import { BATCH_ANSWER, type BatchAnswer, type BatchEntry, OBJECT } from './responses.ts';
import { type LfsParameters, lfsRoute } from './route.ts';

const OID = { type: 'string', pattern: '^[0-9a-f]{64}$' } as const;
const POINTER = {
  type: 'object',
  properties: { oid: OID, size: { type: 'integer', minimum: 0, maximum: Number.MAX_SAFE_INTEGER } },
  required: ['oid', 'size'],
} as const;
/** The most objects in one batch. The Git LFS client sends 100 by default. */
const BATCH = 5000;

const absent = (): Problem =>
  new Problem(
    'no-object',
    'The repository does not have this object. Whoever has the file must run git lfs push --all.',
  );

function tooLarge(
  { limits: { largeFileBytes } }: Pick<ResolverContext, 'limits'>,
  size: number,
): Problem | undefined {
  return size > largeFileBytes
    ? new Problem(
        'too-large',
        `The file has more than ${largeFileBytes} bytes. ${raiseLimit('largeFileBytes')}`,
      )
    : undefined;
}

function refusal({ status, message }: Problem): Pick<BatchEntry, 'error'> {
  return { error: { code: status, message: reworded(message, 'git') } };
}

async function batch(
  context: AccessContext &
    Pick<RequestContext, 'askedOrigin' | 'blobs' | 'git' | 'largeFiles' | 'limits' | 'note'>,
  { operation, objects }: { operation: 'download' | 'upload'; objects: Pointer[] },
  parameters: LfsParameters,
): Promise<BatchAnswer> {
  const repository = await (operation === 'upload' ? toUpload : toRead)(context, parameters);
  const [{ id, collaborates }, { owner, repo }] = [repository, parameters];
  // The client sends its credentials only to the origin that it asked.
  const top = `${context.askedOrigin}/${owner}/${repo}${parameters.proposals ? '/proposals' : ''}.git/info/lfs/objects`;
  const stepsFor = async ({ oid, size }: Pointer): Promise<Omit<BatchEntry, keyof Pointer>> => {
    if (operation === 'download')
      return (await context.largeFiles.recordOf(id, oid, { withheldToo: collaborates }))
        ? { actions: { download: { href: `${top}/${oid}` } } }
        : refusal(absent());
    if (await context.largeFiles.has(id, { oid, size })) return {};
    const problem = tooLarge(context, size);
    return problem
      ? refusal(problem)
      : { actions: { upload: { href: `${top}/${oid}?size=${size}` }, verify: { href: `${top}/verify` } } };
  };
  const answers: BatchEntry[] = [];
  for (const { oid, size } of objects) answers.push({ oid, size, ...(await stepsFor({ oid, size })) });
  await requireQuotaFor(
    context,
    repository,
    answers.filter(({ actions }) => actions?.upload),
  ).catch(async (error: unknown) => {
    // The client gives up here, so no push follows that would clear away a repository made for it.
    if (!parameters.proposals) await removeIfUnused(context, id);
    throw error;
  });
  return { transfer: 'basic', hash_algo: 'sha256', objects: answers };
}

async function upload(
  context: AccessContext &
    Pick<RequestContext, 'blobs' | 'body' | 'git' | 'largeFiles' | 'limits' | 'note' | 'reader'>,
  _: unknown,
  parameters: LfsParameters & { oid: string; size: string },
): Promise<Pointer> {
  const repository = await toUpload(context, parameters);
  const pointer = { oid: parameters.oid, size: Number(parameters.size) };
  if (!new RegExp(OID.pattern).test(pointer.oid))
    throw new Problem(
      'invalid-request',
      'An object is named by its SHA-256. Use the address that the batch gave.',
    );
  const problem = tooLarge(context, pointer.size);
  if (problem) throw problem;
  await requireQuotaFor(context, repository, [pointer]);
  if (context.blobs instanceof FolderBlobs) await requireDiskRoom(context, pointer.size);
  await context.largeFiles.put(repository.id, pointer, context.body);
  // Its pointer was pushed first, so its links are not known yet.
  if (await isAwaited(context.catalog, repository.id, pointer.oid)) await reindex(context, repository);
  return pointer;
}

export const objectRoutes = [
  lfsRoute(
    {
      id: 'batch',
      method: 'post',
      path: '/objects/batch',
      summary: 'Say how to send or fetch objects',
      input: {
        type: 'object',
        properties: {
          operation: { enum: ['download', 'upload'] },
          objects: { type: 'array', items: POINTER, maxItems: BATCH },
          transfers: { type: 'array', contains: { const: 'basic' } },
          hash_algo: { enum: ['sha256', ''] },
        },
        required: ['operation', 'objects'],
      },
      responses: { 200: BATCH_ANSWER },
    },
    batch,
  ),
  lfsRoute(
    {
      id: 'verifyObject',
      method: 'post',
      path: '/objects/verify',
      summary: 'Confirm an upload',
      input: POINTER,
      responses: { 200: OBJECT },
    },
    async (context, { oid, size }, parameters) => {
      if (await context.largeFiles.has((await toUpload(context, parameters)).id, { oid, size }))
        return { oid, size };
      throw absent();
    },
  ),
  lfsRoute(
    {
      id: 'uploadObject',
      method: 'put',
      path: '/objects/:oid',
      summary: 'Send an object',
      query: {
        type: 'object',
        properties: { size: { type: 'string', pattern: '^\\d{1,15}$' } },
        required: ['size'],
      },
      consumes: 'application/octet-stream',
      responses: { 200: OBJECT },
    },
    upload,
  ),
  lfsRoute(
    {
      id: 'downloadObject',
      method: 'get',
      path: '/objects/:oid',
      summary: 'Fetch an object',
      responses: { 200: fileOfType('application/octet-stream') },
    },
    async (context, _, parameters) => {
      const { id, collaborates } = await toRead(context, parameters);
      const blob = await context.largeFiles.get(id, parameters.oid, { withheldToo: collaborates });
      if (!blob) throw absent();
      return new Download(blob, parameters.oid);
    },
  ),
];
