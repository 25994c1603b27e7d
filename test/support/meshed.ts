import { IDENTITY, multiply, scaleOf } from '../../model/product/motion.ts';
import { boundsOf, joinBounds } from '../../model/scene/bounds.ts';
import { geometryOf } from '../../model/scene/mesh.ts';
import { buildScene } from '../../model/scene/scene.ts';
import { resolver } from './exports.ts';

const geometries = new Map();

/** Each placed piece of a STEP model, with the box around its vertices, and all that the scene and its meshes report. */
export async function meshed(uri, options?) {
  const scene = await buildScene(resolver(options), uri, async (key, excerpt) => {
    if (!geometries.has(key)) geometries.set(key, await geometryOf(excerpt));
  });
  const pieces = scene.nodes.flatMap((node) =>
    (geometries.get(node.mesh)?.placed ?? []).map(
      ({ piece: { primitives }, matrix = IDENTITY, solids, measures }) => ({
        title: node.title,
        solids,
        measures,
        primitives,
        volume: measures.volume * scaleOf(node.matrix) ** 3,
        box: joinBounds(
          primitives.map(({ positions }) => boundsOf(positions, multiply(node.matrix, matrix))),
        ).flat(),
      }),
    ),
  );
  const omissions = [...new Set(scene.nodes.map(({ mesh }) => mesh))].flatMap(
    (key) => geometries.get(key)?.omissions ?? [],
  );
  return {
    ...scene,
    pieces,
    reports: [...scene.diagnostics, ...omissions].map(({ code, message }) => `${code}: ${message}`),
  };
}
