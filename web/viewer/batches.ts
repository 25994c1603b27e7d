import { Matrix4, Mesh, type MeshStandardMaterial, type Object3D } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { SceneNode } from '../../server/api.ts';
import { Batch, type Placement } from './batch.ts';

/** The GlobalId of the IFC object that a piece of a mesh belongs to. */
function ownerOf(piece: Object3D): string | undefined {
  return piece.userData.object ?? piece.parent?.userData.object;
}

/** Turns one mesh file into batches for the nodes that use it, which are given by their indexes. */
export async function batchesOf(file: ArrayBuffer, nodes: SceneNode[], users: number[]): Promise<Batch[]> {
  const { scene } = await new GLTFLoader().parseAsync(file, '');
  scene.updateMatrixWorld();
  const pieces = scene.getObjectsByProperty('isMesh', true).filter((piece) => piece instanceof Mesh);
  const byId = Map.groupBy(users, (node) => nodes[node]?.globalId ?? nodes[node]?.name);
  // Objects that share a GlobalId cannot be told apart in a mesh, so the first stands for all.
  const placementsOf = (piece: Mesh): Placement[] =>
    (ownerOf(piece) === undefined ? users : (byId.get(ownerOf(piece))?.slice(0, 1) ?? [])).map((node) => {
      const own = nodes[node]?.matrix;
      return {
        node,
        matrix: own ? new Matrix4().fromArray(own).multiply(piece.matrixWorld) : piece.matrixWorld.clone(),
      };
    });
  return [...Map.groupBy(pieces, ({ geometry }) => geometry)].flatMap(([geometry, alike]) => {
    const placements = alike.flatMap(placementsOf);
    return placements.length > 0
      ? new Batch(geometry, alike[0]?.material as MeshStandardMaterial, placements)
      : [];
  });
}
