import { lastSegment } from '../../model/link/address.ts';
import { MASTERS } from '../../model/link/source.ts';
import { Download, isSet, QUERY_FLAG, type Route, route, TEXT } from '../http/route.ts';
import { hostedSource, ownAddress } from '../links/hosted-resolver.ts';

/** A master file is known by its folder. */
function fileNameOf(uri: string): string {
  const name = lastSegment(uri.replace(/\/$/, ''));
  return MASTERS.includes(name) ? fileNameOf(new URL('.', uri).href) : name;
}

export const modelRoutes: Route[] = [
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
      const { output } = await visit.models.run(hostedSource(visit), work, visit.abandoned);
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
      const { output } = await visit.models.run(hostedSource(visit), work, visit.abandoned);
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
      return (await visit.models.run(hostedSource(visit), work, visit.abandoned)).summary;
    },
  ),
];
