import type { ExchangeFile } from '../p21/read.ts';
import { is, leavesOf, partsOf } from '../p21/value.ts';
import { type Links, linksOfType } from './records.ts';

/** The kinds of geometry by the types that show them, the most exact first. */
const GEOMETRIES: [kind: string, types: RegExp][] = [
  [
    'brep',
    /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|(ADVANCED|FACETED)_BREP_SHAPE_REPRESENTATION)$/,
  ],
  ['surface', /SURFACE_(MODEL|SHAPE_REPRESENTATION)$/],
  ['tessellated', /^TESSELLATED_(SOLID|SHELL|SHAPE_REPRESENTATION)$/],
  ['wireframe', /WIREFRAME/],
];

export interface RootShape {
  id: string;
  geometry: string | undefined;
}

/** The shape of the one product that has geometry and is no other's component, if there is just one. */
export async function rootShape(file: ExchangeFile): Promise<RootShape | undefined> {
  const graph = await shapeGraph(file);
  const shapes: RootShape[] = [];
  for (const id of graph.roots) shapes.push({ id, geometry: await geometryOf(file, graph.next, id) });
  const modelled = shapes.filter(({ geometry }) => geometry !== undefined);
  const [only, rival] = modelled.length > 0 ? modelled : shapes;
  return rival ? undefined : only;
}

export async function geometryOfShape(file: ExchangeFile, shape: string): Promise<string | undefined> {
  return geometryOf(file, (await shapeGraph(file)).next, shape);
}

/** Leads from a shape to its representations, to those related to them, and to its components' shapes. */
async function shapeGraph(file: ExchangeFile): Promise<{ roots: string[]; next: Map<string, string[]> }> {
  const next = new Map<string, string[]>();
  const connect = (from: string | undefined, to: string | undefined): void => {
    if (!from || !to) return;
    if (!next.has(from)) next.set(from, []);
    next.get(from)?.push(to);
  };
  const all = (type: string): Promise<Links[]> => linksOfType(file, type);
  const shapes = await all('PRODUCT_DEFINITION_SHAPE');
  const usages = await all('NEXT_ASSEMBLY_USAGE_OCCURRENCE');
  for (const { id, to } of shapes) {
    connect(id, to[2]);
    connect(to[2], id);
  }
  for (const { to } of usages) connect(to[3], to[4]);
  for (const { to } of await all('SHAPE_DEFINITION_REPRESENTATION')) connect(to[0], to[1]);
  for (const { to } of await all('SHAPE_REPRESENTATION_RELATIONSHIP')) {
    connect(to[2], to[3]);
    connect(to[3], to[2]);
  }
  const products = new Set([
    ...(await file.idsOfType('PRODUCT_DEFINITION')),
    ...(await file.idsOfType('PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS')),
  ]);
  for (const { to } of usages) products.delete(to[4] ?? '');
  return { roots: shapes.filter(({ to }) => products.has(to[2] ?? '')).map(({ id }) => id), next };
}

async function geometryOf(
  file: ExchangeFile,
  next: Map<string, string[]>,
  shape: string,
): Promise<string | undefined> {
  const reached = new Set([shape]);
  const types = new Set<string>();
  for (const id of reached) {
    for (const onward of next.get(id) ?? []) reached.add(onward);
    const instance = await file.instance(id);
    for (const { type, parameters } of instance ? partsOf(instance) : []) {
      types.add(type);
      // A plain representation says nothing by its type, so its items are looked at.
      if (!/^(SHAPE_)?REPRESENTATION$/.test(type)) continue;
      for (const item of leavesOf(parameters[1] ?? null)) if (is(item, 'ref')) reached.add(item.ref);
    }
  }
  return GEOMETRIES.find(([, pattern]) => [...types].some((type) => pattern.test(type)))?.[0];
}
