import { withoutFragment } from '../../../model/sources/address.ts';
import { fileNameOf } from '../../hosted/download-name.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { Download, fileOfType, JsonText } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { describePart } from './describe.ts';
import {
  PARTS_LIST,
  type PartsList,
  PROPERTIES,
  PROPERTY_NAMES,
  PROPERTY_VALUES,
  type PropertyNames,
  type PropertyValues,
} from './responses.ts';

const LIST_INPUT = {
  type: 'object',
  properties: { uri: TEXT, partial: QUERY_FLAG },
  required: ['uri'],
} as const;

export const propertyRoutes = [
  route(
    {
      id: 'getProperties',
      method: 'get',
      path: '/properties',
      summary: 'What a part, an assembly or an IFC object is. With measures=0 it does not wait for geometry',
      input: { type: 'object', properties: { uri: TEXT, measures: QUERY_FLAG }, required: ['uri'] },
      responses: { 200: PROPERTIES },
    },
    (context, { uri, measures = '1' }) => describePart(context, ownAddress(context, uri), isSet(measures)),
  ),
  route(
    {
      id: 'listPropertyNames',
      method: 'get',
      path: '/properties/names',
      summary: "The properties that any of a model's parts or objects has",
      input: URI_INPUT,
      responses: { 200: PROPERTY_NAMES },
    },
    async (context, { uri }) => {
      const work = { operation: 'property-names', uri: ownAddress(context, uri) } as const;
      return new JsonText<PropertyNames>((await runModelWork(context, work)).output);
    },
  ),
  route(
    {
      id: 'listPropertyValues',
      method: 'get',
      path: '/properties/values',
      summary: "One property's value for each of a model's parts or objects. Without a group, from any set",
      input: {
        type: 'object',
        properties: { uri: TEXT, group: TEXT, name: { type: 'string' } },
        required: ['uri', 'name'],
      },
      responses: { 200: PROPERTY_VALUES },
    },
    async (context, { uri, group, name }) => {
      const work = { operation: 'property-values', uri: ownAddress(context, uri), group, name } as const;
      return new JsonText<PropertyValues>((await runModelWork(context, work)).output);
    },
  ),
  route(
    {
      id: 'getPartsList',
      method: 'get',
      path: '/bom',
      summary: 'The parts of a model, an assembly or a storey, with their counts',
      input: LIST_INPUT,
      responses: { 200: PARTS_LIST },
    },
    async (context, { uri, partial }) => {
      const work = { operation: 'bom', uri: ownAddress(context, uri), partial: isSet(partial) } as const;
      return new JsonText<PartsList>((await runModelWork(context, work)).output);
    },
  ),
  route(
    {
      id: 'downloadPartsList',
      method: 'get',
      path: '/bom/csv',
      summary: 'The parts list as CSV',
      input: LIST_INPUT,
      responses: { 200: fileOfType('text/csv') },
    },
    async (context, { uri, partial }) => {
      const work = { operation: 'bom-csv', uri: ownAddress(context, uri), partial: isSet(partial) } as const;
      return new Download(
        (await runModelWork(context, work)).output,
        fileNameOf(withoutFragment(work.uri)).replace(/(\.\w+)?$/, '.csv'),
      );
    },
  ),
];
