import type { Content } from '../../../model/content/content.ts';
import { lastSegment, withoutFragment } from '../../../model/sources/address.ts';
import { MASTERS } from '../../../model/sources/source.ts';
import { askingScripts } from '../../../sandbox/linkers/workplan.ts';
import { hostedReach, hostedResolver, ownAddress } from '../../hosted/resolver.ts';
import { Download, isSet, QUERY_FLAG, type Route, route, TEXT, URI_INPUT } from '../../http/route.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import type { Visit } from '../../services.ts';

/** A master file is known by its folder. */
function fileNameOf(uri: string): string {
  const name = lastSegment(uri.replace(/\/$/, ''));
  return MASTERS.includes(name) ? fileNameOf(new URL('.', uri).href) : name;
}

async function runOf(visit: Visit, operation: 'nc' | 'gcode', uri: string): Promise<Content> {
  // One reach, so that the run and its scripts see the same commits.
  const reach = hostedReach(visit);
  const ask = askingScripts(visit.sandbox.for(visit.client), hostedResolver(visit, reach));
  return (await visit.models.run(visit, { operation, uri: ownAddress(visit, uri) }, reach, ask)).output;
}

export const modelRoutes: Route[] = [
  route(
    { method: 'get', path: '/nc', summary: 'Run a workplan', produces: 'application/json', input: URI_INPUT },
    async (visit, { uri }) => new Download(await runOf(visit, 'nc', uri)),
  ),
  route(
    {
      method: 'get',
      path: '/gcode',
      summary: 'A workplan as RS274 for a three-axis mill',
      produces: 'text/plain',
      input: URI_INPUT,
    },
    async (visit, { uri }) =>
      new Download(
        await runOf(visit, 'gcode', uri),
        fileNameOf(withoutFragment(ownAddress(visit, uri))).replace(/(\.\w+)?$/, '.ngc'),
      ),
  ),
  route(
    {
      method: 'get',
      path: '/flatten',
      summary: 'A population as one plain Edition 2 file',
      produces: 'model/step',
      input: { type: 'object', properties: { uri: TEXT, partial: QUERY_FLAG }, required: ['uri'] },
    },
    async (visit, input) => {
      const work = {
        operation: 'flatten',
        uri: ownAddress(visit, input.uri),
        partial: isSet(input.partial),
      } as const;
      const { output } = await visit.models.run(visit, work);
      const isBuilding = /^FILE_SCHEMA\(\('IFC/im.test((await output.read(0, 65_536)).toString('latin1'));
      return new Download(output, fileNameOf(work.uri).replace(/(\.\w+)?$/, isBuilding ? '.ifc' : '.stp'));
    },
  ),
  route(
    {
      method: 'get',
      path: '/archive',
      summary: 'A population as an Edition 3 ZIP archive',
      produces: 'application/zip',
      input: {
        type: 'object',
        properties: { uri: TEXT, partial: QUERY_FLAG, vendor: QUERY_FLAG },
        required: ['uri'],
      },
    },
    async (visit, { uri, partial, vendor }) => {
      const work = {
        operation: 'pack',
        uri: ownAddress(visit, uri),
        partial: isSet(partial),
        vendor: isSet(vendor),
      } as const;
      const { output } = await visit.models.run(visit, work);
      return new Download(output, fileNameOf(work.uri).replace(/(\.\w+)?$/, '.zip'));
    },
  ),
  route(
    {
      method: 'get',
      path: '/diff',
      summary: 'Compare two models by meaning',
      input: { type: 'object', properties: { a: TEXT, b: TEXT, shallow: QUERY_FLAG }, required: ['a', 'b'] },
    },
    async (visit, { a, b, shallow }) => {
      const work = {
        operation: 'diff',
        a: ownAddress(visit, a),
        b: ownAddress(visit, b),
        shallow: isSet(shallow),
      } as const;
      return (await visit.models.run(visit, work)).summary;
    },
  ),
  route(
    {
      method: 'get',
      path: '/tolerances',
      summary: 'The geometric tolerances of a model, or of the occurrence USAGE/USAGE/…',
      input: {
        type: 'object',
        properties: { uri: TEXT, occurrence: TEXT, partial: QUERY_FLAG, orphans: QUERY_FLAG },
        required: ['uri'],
      },
    },
    async (visit, input) => {
      const uri = ownAddress(visit, input.uri);
      const also = isSet(input.orphans) ? await orphansOf(visit, uri) : [];
      const work = {
        operation: 'tolerances',
        uri,
        also,
        occurrence: input.occurrence?.split('/'),
        partial: isSet(input.partial),
      } as const;
      return (await visit.models.run(visit, work)).summary;
    },
  ),
];
