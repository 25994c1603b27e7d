/** One revision of a model, read for comparing with another, and the two put side by side. */
import { analyse } from '../graph/analysis.ts';
import { joinGraphs, joinWalks } from '../graph/join.ts';
import { timeStamp } from '../p21/header.ts';
import { is } from '../p21/value.ts';
import { placementsOf, type Usage } from '../product/assembly.ts';
import { ownItems } from '../product/brep.ts';
import { isBuilding } from '../product/building.ts';
import type { Cards } from '../product/identity/cards.ts';
import { cardsOf, type Inventory, inventoryOf } from '../product/identity/inventory.ts';
import { type Match, matchCards } from '../product/identity/match.ts';
import { storedCards } from '../product/identity/stored-cards.ts';
import { type KnownNames, NO_NAMES } from '../product/names.ts';
import { ObjectPlacements } from '../product/object-placement.ts';
import { mainOf } from '../product/products.ts';
import { Alignment, type Versions } from '../product/sameness/alignment.ts';
import { isExportTime } from '../product/sameness/export-time.ts';
import { Noise } from '../product/sameness/noise.ts';
import { Precision } from '../product/sameness/precision.ts';
import { findValues } from '../product/sameness/values.ts';
import type { Model } from './assemble.ts';
import { hasSplitMark } from './split-mark.ts';
import { wholeScaleOf } from './whole-scale.ts';

export interface SamenessOptions {
  /** In millimetres: how far a number may move and be no change. By default the files' own precision, at most 0.001. */
  tolerance?: number | undefined;
  /** Treats nothing as noise. */
  exact?: boolean | undefined;
}

export interface Revision extends Inventory {
  model: Model;
  /** Its names are those that it states, and were not made from its content just now. */
  hasOwnNames: boolean;
}

/** A split model or an interface file has named its things already, and those names hold. */
export async function namesIn({ root, graph, resolve, schemas }: Model): Promise<KnownNames> {
  const { header, anchors } = root.interface;
  const cards = storedCards(header);
  if (!hasSplitMark(header) && cards.products.length + cards.objects.length === 0) return NO_NAMES;
  const given = new Map<number, string>();
  const isNamed = isBuilding(schemas)
    ? /^IFC/
    : /^(PRODUCT_DEFINITION(_WITH_\w+)?|NEXT_ASSEMBLY_USAGE_OCCURRENCE)$/;
  for (const { name, item } of anchors) {
    const target = await resolve(item);
    const node = is(target, 'ref') ? Number(target.ref) : -1;
    if (graph.is(node, isNamed) && !given.has(node) && /^[\w$-]+(\.[\w-]+)?$/.test(name))
      given.set(node, name);
  }
  return { given, taken: new Set(cards.retired.map(({ name }) => name)) };
}

export async function revisionOf(model: Model): Promise<Revision> {
  const known = await namesIn(model);
  return {
    model,
    hasOwnNames: known !== NO_NAMES,
    ...inventoryOf(analyse(model.graph), isBuilding(model.schemas), known),
  };
}

export interface Comparison {
  /** The nodes of `after` keep their numbers, and those of `before` follow. */
  versions: Versions;
  match: Match;
  alignment: Alignment;
}

export interface ComparisonOptions extends SamenessOptions {
  /** These nodes of each revision count as things of their own, even if they look like mere values. */
  anchored?: { before?: number[]; after?: number[] };
  /** For a caller that knows better than the matcher alone. */
  match?: Match | undefined;
  /** See `Versions`. */
  owners?: Int32Array;
  /** See `AlignmentOptions`. */
  withoutValues?: boolean;
}

export function earlierCards(revision: Revision): Cards {
  return cardsOf(revision, storedCards(revision.model.root.interface.header).retired);
}

export function matchRevisions(before: Revision, after: Revision): Match {
  return matchCards(earlierCards(before), cardsOf(after), {
    areAnchored: before.hasOwnNames && after.hasOwnNames,
  });
}

export function compareRevisions(
  before: Revision,
  after: Revision,
  {
    tolerance,
    exact,
    anchored = {},
    owners,
    withoutValues,
    match = matchRevisions(before, after),
  }: ComparisonOptions,
): Comparison {
  const firstOld = after.model.graph.size;
  const graph = joinGraphs(after.model.graph, before.model.graph);
  const walk = joinWalks(after.analysis.walk, before.analysis.walk);
  const noise = new Noise(graph, {
    exact,
    precision: new Precision(graph, exact ? 0 : tolerance, wholeScaleOf(before.model, after.model)),
    isExportTime: (node) =>
      isExportTime(graph, node, timeStamp((node < firstOld ? after : before).model.root.interface)),
  });
  const values = exact
    ? new Uint8Array(graph.size)
    : findValues(graph, walk, [
        ...(anchored.after ?? []),
        ...(anchored.before ?? []).map((node) => node + firstOld),
      ]);
  const versions = { graph, walk, firstOld, noise, values, owners };
  const seeds = seedsOf(before, after, match).map(([old, now]): [number, number] => [old + firstOld, now]);
  const alignment = new Alignment(versions, seeds, {
    hashes: [after.analysis.hashes, before.analysis.hashes],
    withoutValues,
  });
  return { versions, match, alignment };
}

/** The instances that make up each paired product, occurrence and object, paired one by one. */
function seedsOf(before: Revision, after: Revision, { pairs }: Match): [old: number, now: number][] {
  const [olds, news] = [partsByName(before), partsByName(after)];
  const seeds: [number, number][] = [];
  for (const [name, lists] of news)
    for (const [at, nodes] of lists.entries()) {
      const earlier = olds.get(pairs.get(name) ?? '')?.[at] ?? [];
      // Where the counts differ, only the main one is sure.
      for (const [place, node] of nodes.slice(0, nodes.length === earlier.length ? undefined : 1).entries())
        if (node >= 0 && (earlier[place] ?? -1) >= 0) seeds.push([earlier[place] as number, node]);
    }
  return seeds;
}

function partsByName(revision: Revision): Map<string, number[][]> {
  const { graph } = revision.analysis;
  const parts = new Map<string, number[][]>();
  const placements = new ObjectPlacements(graph);
  for (const [node, name] of revision.objects) parts.set(name, [[node], [placements.nodeOf(node) ?? -1]]);
  for (const each of revision.products) {
    const { node, formation, product, shapes, representations } = mainOf(each);
    // A part's only body is the same body, however the representations around it are arranged.
    const bodies = ownItems(graph, each).map(([item]) => item);
    parts.set(each.name, [
      [node],
      [formation],
      [product],
      shapes.slice(0, 1),
      representations.slice(0, 1),
      bodies.length === 1 ? bodies : [],
    ]);
  }
  const ofUsage = (usage: Usage): number[][] => [
    [usage.node],
    usage.placing,
    [usage.transformation],
    placementsOf(graph, usage),
  ];
  for (const { name, occurrences } of revision.products)
    for (const occurrence of occurrences) parts.set(`${name}.${occurrence.name}`, ofUsage(occurrence.usage));
  return parts;
}
