import { ownAddress } from '../../hosted/resolver.ts';
import { FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { type PlaceRequest, placeModel, unplaceModel } from './change.ts';
import { listOccurrences } from './newer.ts';
import { ASSEMBLY, ASSEMBLY_COMMITTED, ASSEMBLY_PREVIEW } from './responses.ts';

const VECTOR = { type: 'array', items: { type: 'number' }, minItems: 3, maxItems: 3 } as const;
const CHANGE = {
  path: TEXT,
  name: TEXT,
  branch: TEXT,
  base: TEXT,
  message: TEXT,
  propose: FLAG,
  dryRun: FLAG,
  allowBroken: FLAG,
  dropSignatures: FLAG,
} as const;

export const assemblyRoutes = [
  route(
    {
      id: 'getAssembly',
      method: 'get',
      path: '/assembly',
      summary: "An assembly's occurrences, with the newer revisions of those that are pinned",
      input: URI_INPUT,
      responses: { 200: ASSEMBLY },
    },
    (context, { uri }) => listOccurrences(context, ownAddress(context, uri)),
  ),
  route(
    {
      id: 'place',
      method: 'post',
      path: '/repos/:owner/:repo/place',
      summary:
        'Put a model into the assembly at path, or move or replace an occurrence, and commit or propose that',
      input: {
        type: 'object',
        properties: { ...CHANGE, model: TEXT, at: VECTOR, z: VECTOR, x: VECTOR, pin: FLAG },
        required: ['path', 'name', 'model', 'at'],
      },
      responses: { 200: ASSEMBLY_PREVIEW, 201: ASSEMBLY_COMMITTED },
    },
    // The schema has counted the three numbers of each vector, which its type does not show.
    (context, request, repository) => placeModel(context, request as PlaceRequest, repository),
  ),
  route(
    {
      id: 'unplace',
      method: 'post',
      path: '/repos/:owner/:repo/unplace',
      summary: 'Take an occurrence out of the assembly at path, and commit or propose that',
      input: { type: 'object', properties: CHANGE, required: ['path', 'name'] },
      responses: { 200: ASSEMBLY_PREVIEW, 201: ASSEMBLY_COMMITTED },
    },
    unplaceModel,
  ),
];
