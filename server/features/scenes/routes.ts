import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import { route } from '../../route.ts';
import { SCENE } from './responses.ts';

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
      const snapshot = new Snapshot(context);
      const work = { operation: 'scene', uri, also, root: context.meshes.blobs.root } as const;
      const scene = (await runModelWork(context, work, hostedInputs(context, snapshot))).summary;
      const meshes = new Set(scene.nodes.flatMap(({ mesh }) => mesh ?? []));
      await recordMeshes(context.catalog, await snapshot.repositoryIds(), [...meshes]);
      for (const node of scene.nodes)
        if (node.mesh) node.mesh = context.meshes.pass(node.mesh, context.caller?.id);
      return scene;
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
    async (context, _, { id }) => new Download(await context.meshes.get(id, context.caller?.id), 'mesh.glb'),
  ),
];
