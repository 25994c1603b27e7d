import { analyse } from '../../model/graph/analysis.ts';
import { readAssembly } from '../../model/product/assembly.ts';
import { moved } from '../../model/product/motion.ts';
import { readPmi } from '../../model/product/pmi/pmi.ts';
import { nameProducts } from '../../model/product/products.ts';
import { cutAnnotations } from '../../model/scene/annotations/cut.ts';
import { meshAnnotations } from '../../model/scene/annotations/mesher.ts';
import { isAnnotationPlan } from '../../model/scene/annotations/plan.ts';
import { Excerpts, graphOf, planOf } from '../../model/scene/excerpts.ts';

/** Cuts and meshes a graph's annotations, by the names of their products. */
export async function annotationsOf(graph) {
  const analysis = analyse(graph);
  const files = new Map();
  const { byProduct, omissions } = await cutAnnotations(
    analysis,
    nameProducts(graph, analysis.hashes, readAssembly(graph)),
    readPmi(graph).callouts,
    new Excerpts(graph, ['AP242'], async (key, file) => void files.set(key, file)),
  );
  const products = {};
  for (const [{ name }, own] of byProduct) {
    const { plan, file } = own.mesh ? planOf(files.get(own.mesh)) : {};
    products[name] = {
      ...own,
      geometry: isAnnotationPlan(plan) ? meshAnnotations(await graphOf(file), plan) : undefined,
    };
  }
  return { products, omissions };
}

/** The corners, ends or points of a placed piece's primitives of one mode, where they are placed. */
export function pointsOf({ piece, matrix }, mode) {
  return piece.primitives
    .filter((primitive) => primitive.mode === mode)
    .flatMap(({ positions, indices }) =>
      [...indices].map((at) => moved(matrix, [...positions.subarray(at * 3, at * 3 + 3)])),
    );
}
