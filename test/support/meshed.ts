import { defaultLimits } from '../../model/limits.ts';
import { IDENTITY, multiply, scaleOf } from '../../model/product/motion.ts';
import { boundsOf, joinBounds } from '../../model/scene/bounds.ts';
import { wholeDrawing } from '../../model/scene/drawing.ts';
import { geometryOf } from '../../model/scene/mesh.ts';
import { buildScene } from '../../model/scene/scene.ts';
import { listNodes, treeOf } from '../../model/scene/tree.ts';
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

/** The scene of a model that is read whole, even if it is split. */
export async function wholeScene(uri) {
  const drawing = await wholeDrawing(resolver(), uri, async () => {});
  const anchors = [...drawing.anchors].flatMap(([identity, names]) => names.map((name) => [name, identity]));
  const listed = await listNodes(treeOf(drawing), defaultLimits);
  const identities = new Set(listed.nodes.flatMap(({ name, usage }) => [name, usage]));
  return {
    ...listed,
    anchors: Object.fromEntries(anchors.filter(([, identity]) => identities.has(identity))),
    diagnostics: drawing.diagnostics,
  };
}

/** A scene in a form that does not depend on the order of its nodes. Rough boxes are left out. */
export function byPath({ nodes, anchors, pmi, diagnostics }) {
  const paths = [];
  const entries = nodes.map(({ parent, matrix, box, ...node }) => {
    paths.push(`${paths[parent] ?? ''}/${node.usage ?? node.name}`);
    return [paths.at(-1), { ...node, matrix: matrix?.map((value) => Math.round(value * 1e6) + 0) }];
  });
  return {
    nodes: Object.fromEntries(entries),
    anchors,
    pmi,
    messages: diagnostics.map(({ message }) => message).sort(),
  };
}
