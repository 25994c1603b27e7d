import type { Scene } from '../../../model/scene/scene.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Download, isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import { type Route, route } from '../../route.ts';

export const sceneRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: '/scene',
      summary: 'A population as a tree of placed parts, each with the id of its mesh',
      input: { type: 'object', properties: { uri: TEXT, orphans: QUERY_FLAG }, required: ['uri'] },
    },
    async (context, input) => {
      const uri = ownAddress(context, input.uri);
      const also = isSet(input.orphans) ? await orphansOf(context, uri) : [];
      const snapshot = new Snapshot(context);
      const work = { operation: 'scene', uri, also, root: context.meshes.blobs.root } as const;
      const scene = (await runModelWork(context, work, hostedInputs(context, snapshot))).summary as Scene;
      const meshes = new Set(scene.nodes.flatMap(({ mesh }) => mesh ?? []));
      await recordMeshes(context.catalog, await snapshot.repositoryIds(), [...meshes]);
      for (const node of scene.nodes)
        if (node.mesh) node.mesh = context.meshes.pass(node.mesh, context.caller?.id);
      return scene;
    },
  ),
  route(
    {
      method: 'get',
      path: '/meshes/:id',
      summary: "A mesh of the caller's scene, in millimetres with Z up",
      produces: 'model/gltf-binary',
    },
    async (context, _, { id }) => new Download(await context.meshes.get(id, context.caller?.id), 'mesh.glb'),
  ),
];
