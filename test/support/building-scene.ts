import { moved } from '../../model/product/motion.ts';
import { meshBuilding } from '../../model/scene/building/mesher.ts';
import { buildScene } from '../../model/scene/scene.ts';
import { resolver } from './exports.ts';

/** Models share many storeys, whole and split, so each is meshed once. */
const meshes = new Map();

/**
 * An IFC model as a viewer would draw it. Each of `objects` is a node of the scene with its `pieces`, its count of
 * `triangles`, and the `points` of its vertices and their `box` in metres. `notes` are all that is said about it.
 */
export async function drawnScene(uri) {
  const keys = [];
  const scene = await buildScene(resolver(), uri, async (key, file) => {
    keys.push(key);
    if (!meshes.has(key)) meshes.set(key, await meshBuilding(file));
  });
  const objects = scene.nodes.flatMap((node) => {
    const id = node.globalId ?? node.name;
    const pieces = meshes.get(node.mesh)?.placed.filter(({ object }) => object === id) ?? [];
    const points = [];
    let triangles = 0;
    for (const { piece, matrix } of pieces)
      for (const { mode, positions, indices } of piece.primitives) {
        if (mode === 'triangles') triangles += indices.length / 3;
        for (let at = 0; at < positions.length; at += 3)
          points.push(
            moved(matrix, [positions[at], positions[at + 1], positions[at + 2]]).map((part) => part / 1000),
          );
      }
    const bound = (pick) =>
      [0, 1, 2].map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis]));
    return pieces.length > 0
      ? [{ ...node, id, pieces, points, triangles, box: [...bound(Math.min), ...bound(Math.max)] }]
      : [];
  });
  const omissions = keys.flatMap((key) => meshes.get(key).omissions);
  return { ...scene, objects, meshKeys: keys, notes: [...scene.diagnostics, ...omissions] };
}
