import { memoryContent } from '../../../model/content/content.ts';
import type { Source } from '../../../model/sources/source.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { requireCaller } from '../../http/request.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { SCENE, type Scene } from './responses.ts';

/** A `draft` is read in place of the file at `uri`. */
async function sceneOf(
  context: ModelContext & Pick<RequestContext, 'meshes'>,
  uri: string,
  also: string[],
  draft?: string,
): Promise<Scene> {
  const snapshot = new Snapshot(context);
  const { source, schemas } = hostedInputs(context, snapshot);
  const open: Source['open'] = async (url) =>
    draft !== undefined && url.href === uri ? { uri, content: memoryContent(draft) } : source.open(url);
  const list: Source['list'] = async (folder) => source.list?.(folder);
  const work = { operation: 'scene', uri, also, root: context.meshes.blobs.root } as const;
  const scene = (await runModelWork(context, work, { source: { open, list }, schemas })).summary;
  const meshes = new Set(scene.nodes.flatMap(({ mesh }) => mesh ?? []));
  await recordMeshes(context.catalog, await snapshot.repositoryIds(), [...meshes]);
  for (const node of scene.nodes)
    if (node.mesh) node.mesh = context.meshes.pass(node.mesh, context.caller?.id);
  return scene;
}

export const sceneRoutes = [
  route(
    {
      id: 'getScene',
      method: 'get',
      path: '/scene',
      summary: 'A population as a tree of placed parts, each with the id of its mesh',
      input: { type: 'object', properties: { uri: TEXT, orphans: QUERY_FLAG }, required: ['uri'] },
      responses: { 200: SCENE },
    },
    async (context, input) => {
      const uri = ownAddress(context, input.uri);
      const also = isSet(input.orphans) ? await orphansOf(context, uri) : [];
      return sceneOf(context, uri, also);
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
      return sceneOf(context, ownAddress(context, uri), [], text);
    },
  ),
  route(
    {
      id: 'getMesh',
      method: 'get',
      path: '/meshes/:id',
      summary: "A mesh of the caller's scene, in millimetres with Z up",
      responses: { 200: fileOfType('model/gltf-binary') },
    },
    async (context, _, { id }) =>
      new Download(await context.meshes.get(id, context.caller?.id, context), 'mesh.glb'),
  ),
];
