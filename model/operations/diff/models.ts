/** Compares two models that have been read. */
import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import { isBuilding } from '../../product/building.ts';
import { type Inventory, inventoryOf, nodesByName } from '../../product/identity/inventory.ts';
import { namesFrom } from '../../product/identity/match.ts';
import { compareNames } from '../../product/names.ts';
import { assemble, type Model } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { compareRevisions, type Revision, revisionOf, type SamenessOptions } from '../../resolve/revision.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { doubtWarnings, globalIdWarnings, reusedIdWarnings } from '../doubts.ts';
import { inUnitsOf } from './common-units.ts';
import type { Difference } from './difference.ts';
import {
  type Anchors,
  anchoredNodes,
  anchorsToCompare,
  compareAnchors,
  compareHeaders,
} from './interfaces.ts';
import { compareObjects } from './objects.ts';
import { compareProducts } from './products.ts';
import { countByType, type Sides } from './subjects.ts';

export interface DiffOptions extends SamenessOptions {
  /** Each file stands alone, and a link counts by its address. */
  shallow?: boolean | undefined;
}

export function readToCompare(resolver: Resolver, uri: string, shallow = false): Promise<Model> {
  return assemble(resolver, uri, { shallow, partial: true, comparing: true });
}

/** Reads both models whole. */
export async function diffWhole(
  resolver: Resolver,
  a: string,
  b: string,
  options: DiffOptions = {},
): Promise<Difference> {
  const [first, second] = [
    await readToCompare(resolver, a, options.shallow),
    await readToCompare(resolver, b, options.shallow),
  ];
  return differenceOf(await pairModels(first, second, options));
}

/** Two models whose things and instances have been paired. */
export interface PairedModels extends Sides {
  /** The second model's things under the names that the report has. */
  final: Inventory;
  anchors: [Anchors, Anchors];
  /** How the first model's units differed, before it was restated in those of the second. */
  ofUnits: Difference['others'];
  shallow: boolean;
}

export async function pairModels(
  first: Model,
  second: Model,
  { shallow = false, exact = false, tolerance }: DiffOptions,
): Promise<PairedModels> {
  const restated = exact ? { model: first, changes: [] } : inUnitsOf(first, second);
  const [before, after] = [await revisionOf(restated.model), await revisionOf(second)];
  const [oldAnchors, newAnchors] = await anchorsToCompare(before.model, after.model);
  const anchored = { before: anchoredNodes(oldAnchors), after: anchoredNodes(newAnchors) };
  const comparison = compareRevisions(before, after, { tolerance, exact, anchored, withoutValues: true });

  const isIfc = isBuilding(after.model.schemas);
  const final = after.hasOwnNames
    ? after
    : inventoryOf(after.analysis, isIfc, namesFrom(comparison.match, after));
  const finalNames = new Map([...nodesByName(final)].map(([name, node]) => [node, name]));
  const names = new Map([...nodesByName(after)].map(([name, node]) => [name, finalNames.get(node) ?? name]));
  return {
    ...comparison,
    before,
    after,
    names,
    exact,
    shallow,
    final,
    anchors: [oldAnchors, newAnchors],
    ofUnits: restated.changes,
  };
}

/** The graph of the comparison is used up. */
export function differenceOf(sides: PairedModels): Difference {
  const { before, after, match, versions, names, exact, shallow, final } = sides;
  const anchors = compareAnchors(sides, ...sides.anchors);
  const data = (isBuilding(after.model.schemas) ? compareObjects : compareProducts)(sides);
  const isEmpty = (lists: object): boolean => Object.values(lists).every((list) => list.length === 0);
  // Where all else is equal, two models can still differ in whether equal instances are shared or repeated.
  const others =
    exact && isEmpty([...Object.values(data.products), data.others])
      ? repeatedInstances(before, after)
      : [...sides.ofUnits, ...data.others];
  const header = compareHeaders(before.model, after.model, shallow);
  const diagnostics = [
    ...before.model.diagnostics,
    ...after.model.diagnostics,
    ...doubtWarnings(after.model.root.uri, match.doubts, after, final),
    ...reusedIdWarnings(after.model.root.uri, match, before, after),
    ...globalIdWarnings(after.model.root.uri, final),
  ];
  const difference: Difference = {
    same:
      isEmpty(data.products) &&
      isEmpty(anchors) &&
      isEmpty([others, header.meaning]) &&
      !diagnostics.some(hidesContent),
    complete: !diagnostics.some(isError),
    instances: [instanceCount(before.model), instanceCount(after.model)],
    products: data.products,
    occurrences: data.occurrences,
    partsList: data.partsList,
    anchors,
    other: others.length > 0,
    others,
    header: [...header.meaning, ...header.notes],
    aliases: Object.fromEntries([...names].filter(([own, name]) => own !== name)),
    tolerance: versions.noise.precision.tolerance,
    diagnostics,
  };
  const areSplit = [before, after].every(({ model }) => hasSplitMark(model.root.interface.header));
  return areSplit ? inOrderOfNames(difference) : difference;
}

/** Between split models the order of the lists does not depend on how much of the models was read. */
export function inOrderOfNames(difference: Difference): Difference {
  const { products, occurrences, anchors, partsList } = difference;
  for (const names of [...Object.values(occurrences), ...Object.values(anchors)]) names.sort(compareNames);
  for (const list of [products.added, products.removed, products.renamed, products.changed])
    list.sort((a, b) => compareNames(a.name, b.name));
  products.moved.sort((a, b) => compareNames(a.occurrence, b.occurrence));
  partsList.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
  return difference;
}

export function instanceCount({ graph }: Model): number {
  let count = 0;
  for (let node = 0; node < graph.size; node++) if (graph.isInstance(node)) count++;
  return count;
}

function repeatedInstances(before: Revision, after: Revision): Difference['others'] {
  const [olds = [], news = []] = [before, after].map((revision) =>
    countByType(revision.analysis.graph, { olds: [], news: revision.analysis.graph.nodesOf(/./) }),
  );
  return [...new Set([...olds, ...news].map(({ type }) => type))].flatMap((type) => {
    const [had = 0, has = 0] = [olds, news].map((counts) => counts.find((each) => each.type === type)?.added);
    return had === has
      ? []
      : { type, added: Math.max(has - had, 0), removed: Math.max(had - has, 0), changed: 0, details: [] };
  });
}

/** A link that leads nowhere is compared by its address, and clashing schemas are compared all the same. */
function hidesContent(diagnostic: Diagnostic): boolean {
  return isError(diagnostic) && !/^(no-\w+|loop|wrong-kind|schema-clash)$/.test(diagnostic.code);
}
