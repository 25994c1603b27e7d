import type { Scene } from '../../model/scene/scene.ts';
import { orphansOf } from '../graph/backlinks.ts';
import { Download, isSet, QUERY_FLAG, type Route, route, TEXT } from '../http/route.ts';
import { ownAddress } from '../links/hosted-resolver.ts';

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
      const scene = (
        await visit.models.run(visit, { operation: 'scene', uri, also, root: visit.meshes.blobs.root })
      ).summary as Scene;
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
