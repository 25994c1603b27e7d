import type { InstanceGraph } from '../../graph/graph.ts';
import { UNOWNED } from '../../graph/ownership.ts';
import { nodeAt } from '../../graph/records.ts';
import type { Limits } from '../../limits.ts';
import { describersIn } from '../../nc/describers.ts';
import { WorkplanReader } from '../../nc/reader.ts';
import { StrictInstance } from '../../nc/strict-instance.ts';
import { Names, safeName } from '../../product/names.ts';
import { mainWorkplan, WORKINGSTEP, WORKPLAN } from '../../product/workplan.ts';
import type { Plan } from './plan.ts';

/** What a product's fragment needs in order to open by itself stays where the plan by product has it. */
const OF_PRODUCTS = /SHAPE_REPRESENTATION$|^PRODUCT_DEFINITION$|CONTEXT$|UNIT$/;
/** Toolpaths share their ends, and each module gets a copy. */
const COPIED = /^(CARTESIAN_POINT|DIRECTION)$/;

/**
 * Takes modules out of a plan by product: one per workingstep, one for its toolpaths, and one for the tools,
 * features and whatever else several share. Workplans go to the master file.
 */
export function withModules(graph: InstanceGraph, plan: Plan, limits: Limits, hasExecutable: boolean): Plan {
  const main = mainWorkplan(graph);
  if (main === undefined) return plan;
  const { fragments, owners, forwarded, root } = plan;
  const files = new Names(fragments.map(({ file }) => file.toLowerCase().replace(/\.\w+$/, '')));
  const anchorNames = new Names(['executable', ...forwarded.map(({ name }) => name)]);
  const module = (name: string): number =>
    fragments.push({ file: `${name}.stp`, anchors: [], leading: [] }) - 1;
  const resources = module(files.claim('resources'));
  const describers = describersIn(graph);
  const seeds = new Map(graph.nodesOf(WORKPLAN).map((node) => [node, root]));
  const seed = (node: number, owner: number, anchor?: string): void => {
    if (seeds.has(node)) return;
    seeds.set(node, owner);
    if (anchor) fragments[owner]?.anchors.push([anchor, node]);
  };
  if (!hasExecutable) fragments[root]?.anchors.push(['executable', main]);
  for (const node of graph.nodesOf(/^(MACHINING_TOOL|SETUP)$/)) seed(node, resources);

  const reader = new WorkplanReader(graph, limits);
  for (const { instance } of reader.executables(new StrictInstance(graph, main))) {
    if (seeds.has(instance.node)) continue;
    const name = files.claim(safeName(instance.string('EXECUTABLE.its_id'), 'step'), ['.toolpaths']);
    const [own, { feature, toolpaths }] = [module(name), reader.step(instance)];
    seed(instance.node, own, 'executable');
    forwarded.push({ name: anchorNames.claim(name), fragment: own, anchor: 'executable', tags: {} });
    if (feature) seed(feature.node, resources);
    // ISO 14649's features list all their operations, which would otherwise be shared.
    const operation = nodeAt(graph, instance.node, 'MACHINING_WORKINGSTEP.its_operation');
    if (instance.is(WORKINGSTEP) && graph.isInstance(operation)) seed(operation, own);
    const paths = toolpaths.length > 0 ? module(`${name}.toolpaths`) : own;
    for (const [at, { node }] of toolpaths.entries()) seed(node, paths, `toolpath_${at + 1}`);
  }

  const kept = new Set(graph.nodesOf(OF_PRODUCTS));
  for (const node of kept) for (const used of graph.linksOf(node)) kept.add(used);
  const claims = new Map(seeds);
  const waiting = [...seeds.keys()];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    const owner = claims.get(node) as number;
    for (const part of [...graph.linksOf(node), ...(describers.get(node) ?? [])]) {
      const rival = claims.get(part);
      if (seeds.has(part) || kept.has(part) || !graph.isInstance(part) || rival === owner) continue;
      const next = rival === undefined ? owner : graph.is(part, COPIED) ? UNOWNED : resources;
      if (next !== rival) waiting.push(part);
      claims.set(part, next);
    }
  }
  for (const [node, owner] of claims) owners[node] = owner;
  return plan;
}
