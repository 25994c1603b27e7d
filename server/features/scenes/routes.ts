import { FIRST_PIECE } from '../../../model/scene/tree.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { requireCaller } from '../../http/request.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { FLAG, isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { meshBatch } from './mesh-batch.ts';
import { LOCATED_FACE, SCENE } from './responses.ts';
import { sceneOf } from './scene.ts';

const LATER_PIECE = { fragments: 1024, nodes: 20_000 };

const FROM_ONE = { type: 'string', pattern: '^[1-9]\\d{0,8}$' } as const;
const COUNT = { type: 'integer', minimum: 1 } as const;
const BRANCH = {
  type: 'object',
  properties: { path: { type: 'array', items: TEXT }, skip: { type: 'integer', minimum: 0 } },
  required: ['path', 'skip'],
} as const;

export const sceneRoutes = [
  route(
    {
      id: 'getScene',
      method: 'get',
      path: '/scene',
      summary:
        'A population as a tree of placed parts, each with the id of its mesh: whole, to a depth and a width, or a first piece',
      input: {
        type: 'object',
        properties: { uri: TEXT, orphans: QUERY_FLAG, depth: FROM_ONE, width: FROM_ONE, piece: QUERY_FLAG },
        required: ['uri'],
      },
      responses: { 200: SCENE },
    },
    (context, { uri, orphans, depth, width, piece }) =>
      sceneOf(context, {
        uri: ownAddress(context, uri),
        withOrphans: isSet(orphans),
        depth: depth === undefined ? undefined : Number(depth),
        width: width === undefined ? undefined : Number(width),
        budget: isSet(piece) ? FIRST_PIECE : undefined,
      }),
  ),
  route(
    {
      id: 'getSceneBranches',
      method: 'post',
      path: '/scene/branches',
      summary: 'A further piece of a scene, below nodes that have more children than were listed',
      input: {
        type: 'object',
        properties: {
          uri: TEXT,
          orphans: FLAG,
          branches: { type: 'array', items: BRANCH, minItems: 1, maxItems: 256 },
          depth: COUNT,
          width: COUNT,
        },
        required: ['uri', 'branches'],
      },
      responses: { 200: SCENE },
    },
    (context, { uri, orphans, branches, depth, width }) =>
      sceneOf(context, {
        uri: ownAddress(context, uri),
        withOrphans: orphans,
        branches,
        depth,
        width,
        budget: LATER_PIECE,
      }),
  ),
  route(
    {
      id: 'locateFace',
      method: 'get',
      path: '/scene/face',
      summary: "The instance of a face that has this number in a product's mesh",
      input: {
        type: 'object',
        properties: { uri: TEXT, product: TEXT, face: FROM_ONE, mesh: TEXT },
        required: ['uri', 'product', 'face'],
      },
      responses: { 200: LOCATED_FACE },
    },
    async (context, { uri, product, face, mesh }) => {
      const work = {
        operation: 'face',
        uri: ownAddress(context, uri),
        product,
        face: Number(face),
        // The key is only compared with the model's own, so the rest of the pass does not matter.
        mesh: mesh?.split('.')[0],
      } as const;
      return (await runModelWork(context, work)).summary;
    },
  ),
  route(
    {
      id: 'previewScene',
      method: 'post',
      path: '/scene',
      summary: 'The scene that the file at uri would have with this text, which is not stored',
      input: { type: 'object', properties: { uri: TEXT, text: TEXT }, required: ['uri', 'text'] },
      responses: { 200: SCENE },
    },
    async (context, { uri, text }) => {
      // The text may link to other hosts, so this takes an account, as committing it would.
      requireCaller(context);
      return sceneOf(context, { uri: ownAddress(context, uri), draft: text });
    },
  ),
  route(
    {
      id: 'getMesh',
      method: 'get',
      path: '/meshes/:id',
      summary: "A mesh of the caller's scene, in millimetres with Z up",
      input: { type: 'object', properties: { compressed: QUERY_FLAG } },
      responses: { 200: fileOfType('model/gltf-binary') },
    },
    async (context, { compressed }, { id }) =>
      new Download(
        await context.meshes.get(id, isSet(compressed) ? 'compressed' : 'plain', context),
        'mesh.glb',
      ),
  ),
  route(
    {
      id: 'getMeshBatch',
      method: 'post',
      path: '/meshes',
      summary: 'Those of some compressed meshes that are ready first',
      input: {
        type: 'object',
        properties: { ids: { type: 'array', items: TEXT, minItems: 1, maxItems: 64 } },
        required: ['ids'],
      },
      responses: { 200: fileOfType('application/gzip') },
    },
    async (context, { ids }) =>
      new Download(await meshBatch(ids, (id) => context.meshes.get(id, 'compressed', context)), 'meshes.gz'),
  ),
];
