import type { Scene } from '../../../model/scene/scene.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import { hostedReach, ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Download, isSet, QUERY_FLAG, type Route, route, TEXT } from '../../http/route.ts';
import { orphansOf } from '../../link-index/backlinks.ts';

export const sceneRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: '/scene',
      summary: 'A population as a tree of placed parts, each with the id of its mesh',
      input: { type: 'object', properties: { uri: TEXT, orphans: QUERY_FLAG }, required: ['uri'] },
    },
    async (visit, input) => {
      const uri = ownAddress(visit, input.uri);
      const also = isSet(input.orphans) ? await orphansOf(visit, uri) : [];
      const snapshot = new Snapshot(visit);
      const work = { operation: 'scene', uri, also, root: visit.meshes.blobs.root } as const;
      const scene = (await visit.models.run(visit, work, hostedReach(visit, snapshot))).summary as Scene;
      const meshes = new Set(scene.nodes.flatMap(({ mesh }) => mesh ?? []));
      await recordMeshes(visit.catalog, await snapshot.repositoryIds(), [...meshes]);
      for (const node of scene.nodes)
        if (node.mesh) node.mesh = visit.meshes.pass(node.mesh, visit.caller?.id);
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
    async (visit, _, { id }) => new Download(await visit.meshes.get(id, visit.caller?.id), 'mesh.glb'),
  ),
];
