import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { Content } from '../../../model/content/content.ts';
import { spool } from '../../../model/content/spool.ts';
import type { RunSummary } from '../../../model/nc/summary.ts';
import { mapVersions } from '../../../model/operations/merge/three-way.ts';
import type { SamenessOptions } from '../../../model/resolve/revision.ts';
import { withoutFragment } from '../../../model/sources/address.ts';
import { askingScripts } from '../../../sandbox/linkers/workplan.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { fileNameOf } from '../../hosted/download-name.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, hostedResolver, ownAddress } from '../../hosted/resolver.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { Download, fileOfType, JsonText } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { TAKE } from '../../http/schemas/conflicts.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { DIFFERENCE } from './responses/difference.ts';
import { RELEASE_STANDING } from './responses/release.ts';
import { RUN } from './responses/run.ts';
import { TOLERANCE_LIST } from './responses/tolerances.ts';

async function endingOf(model: Content): Promise<string> {
  return /^FILE_SCHEMA\(\('IFC/im.test((await model.read(0, 65_536)).toString('latin1')) ? '.ifc' : '.stp';
}

function samenessOf(text: string | undefined, exact: boolean): SamenessOptions {
  if (text === undefined) return { exact };
  if (exact)
    throw new Problem('invalid-request', 'An exact comparison has no tolerance. Give one of the two.');
  if (/^(\d{1,20}(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/i.test(text)) return { tolerance: Number(text) };
  throw new Problem(
    'invalid-request',
    `${JSON.stringify(text)} is no tolerance. Give millimetres, such as 0.01.`,
  );
}

async function runOf(
  context: ModelContext & Pick<RequestContext, 'sandbox'>,
  operation: 'nc' | 'gcode',
  uri: string,
): Promise<Content> {
  // The run and its scripts share their inputs, so that they see the same commits.
  const inputs = hostedInputs(context);
  const ask = askingScripts(context.sandbox.for(context), hostedResolver(context, inputs));
  return (await runModelWork(context, { operation, uri: ownAddress(context, uri) }, inputs, ask)).output;
}

export const operationRoutes = [
  route(
    {
      id: 'getRelease',
      method: 'get',
      path: '/release',
      summary: 'Whether the release that a file claims holds for its geometry',
      input: URI_INPUT,
      responses: { 200: RELEASE_STANDING },
    },
    async (context, { uri }) =>
      (await runModelWork(context, { operation: 'standing', uri: ownAddress(context, uri) })).summary,
  ),
  route(
    {
      id: 'runWorkplan',
      method: 'get',
      path: '/nc',
      summary: 'Run a workplan',
      input: URI_INPUT,
      responses: { 200: RUN },
    },
    async (context, { uri }) => new JsonText<RunSummary>(await runOf(context, 'nc', uri)),
  ),
  route(
    {
      id: 'getGcode',
      method: 'get',
      path: '/gcode',
      summary: 'A workplan as RS274 for a three-axis mill',
      input: URI_INPUT,
      responses: { 200: fileOfType('text/plain') },
    },
    async (context, { uri }) =>
      new Download(
        await runOf(context, 'gcode', uri),
        fileNameOf(withoutFragment(ownAddress(context, uri))).replace(/(\.\w+)?$/, '.ngc'),
      ),
  ),
  route(
    {
      id: 'flatten',
      method: 'get',
      path: '/flatten',
      summary: 'A population as one plain Edition 2 file',
      input: { type: 'object', properties: { uri: TEXT, partial: QUERY_FLAG }, required: ['uri'] },
      responses: { 200: fileOfType('model/step') },
    },
    async (context, input) => {
      const work = {
        operation: 'flatten',
        uri: ownAddress(context, input.uri),
        partial: isSet(input.partial),
      } as const;
      const { output } = await runModelWork(context, work);
      return new Download(output, fileNameOf(work.uri).replace(/(\.\w+)?$/, await endingOf(output)));
    },
  ),
  route(
    {
      id: 'checkout',
      method: 'get',
      path: '/checkout',
      summary: 'The part, sub-assembly or storey that an anchor names, as one plain file',
      input: URI_INPUT,
      responses: { 200: fileOfType('model/step') },
    },
    async (context, { uri }) => {
      const { summary, output } = await runModelWork(context, {
        operation: 'checkout',
        uri: ownAddress(context, uri),
      });
      return new Download(output, summary.name + (await endingOf(output)));
    },
  ),
  route(
    {
      id: 'merge',
      method: 'post',
      path: '/merge',
      summary: 'Merge three plain files by meaning, and give the result without committing it',
      input: {
        type: 'object',
        properties: { base: TEXT, ours: TEXT, theirs: TEXT, take: TAKE },
        required: ['base', 'ours', 'theirs'],
      },
      responses: { 200: fileOfType('model/step') },
    },
    async (context, { take, ...addresses }) => {
      requireCaller(context, 'read');
      const uris = mapVersions(addresses, (uri) => ownAddress(context, uri));
      const name = fileNameOf(withoutFragment(uris.ours));
      await requireDiskRoom(context);
      return context.uploads.withScratch(async (scratch) => {
        const output = join(scratch, 'merged');
        const { merged, conflicts } = (
          await runModelWork(context, { operation: 'merge', uris, output, take })
        ).summary;
        if (!merged)
          throw new Problem(
            'conflict',
            'The two revisions conflict. Choose a side for each name with take.',
            {
              members: { modelConflicts: conflicts.map((conflict) => ({ path: name, ...conflict })) },
            },
          );
        const content = await spool(createReadStream(output));
        return new Download(content, name.replace(/(\.\w+)?$/, await endingOf(content)));
      });
    },
  ),
  route(
    {
      id: 'pack',
      method: 'get',
      path: '/archive',
      summary: 'A population as an Edition 3 ZIP archive',
      input: {
        type: 'object',
        properties: { uri: TEXT, partial: QUERY_FLAG, vendor: QUERY_FLAG },
        required: ['uri'],
      },
      responses: { 200: fileOfType('application/zip') },
    },
    async (context, { uri, partial, vendor }) => {
      const work = {
        operation: 'pack',
        uri: ownAddress(context, uri),
        partial: isSet(partial),
        vendor: isSet(vendor),
      } as const;
      const { output } = await runModelWork(context, work);
      return new Download(output, fileNameOf(work.uri).replace(/(\.\w+)?$/, '.zip'));
    },
  ),
  route(
    {
      id: 'diff',
      method: 'get',
      path: '/diff',
      summary: 'Compare two models by meaning',
      input: {
        type: 'object',
        properties: { a: TEXT, b: TEXT, shallow: QUERY_FLAG, tolerance: TEXT, exact: QUERY_FLAG },
        required: ['a', 'b'],
      },
      responses: { 200: DIFFERENCE },
    },
    async (context, { a, b, shallow, tolerance, exact }) => {
      const work = {
        operation: 'diff',
        a: ownAddress(context, a),
        b: ownAddress(context, b),
        shallow: isSet(shallow),
        ...samenessOf(tolerance, isSet(exact)),
      } as const;
      return (await runModelWork(context, work)).summary;
    },
  ),
  route(
    {
      id: 'listTolerances',
      method: 'get',
      path: '/tolerances',
      summary: 'The tolerances, dimensions, datums and notes of a model, or of the occurrence USAGE/USAGE/…',
      input: {
        type: 'object',
        properties: { uri: TEXT, occurrence: TEXT, partial: QUERY_FLAG, orphans: QUERY_FLAG },
        required: ['uri'],
      },
      responses: { 200: TOLERANCE_LIST },
    },
    async (context, input) => {
      const uri = ownAddress(context, input.uri);
      const also = isSet(input.orphans) ? await orphansOf(context, uri) : [];
      const work = {
        operation: 'tolerances',
        uri,
        also,
        occurrence: input.occurrence?.split('/'),
        partial: isSet(input.partial),
      } as const;
      return (await runModelWork(context, work)).summary;
    },
  ),
];
