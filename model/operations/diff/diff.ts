import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import { isBuilding } from '../../product/building.ts';
import { inventoryOf, nodesByName } from '../../product/identity/inventory.ts';
import { namesFrom } from '../../product/identity/match.ts';
import { assemble, type Model } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { compareRevisions, type Revision, revisionOf, type SamenessOptions } from '../../resolve/revision.ts';
import { doubtWarnings, globalIdWarnings, reusedIdWarnings } from '../doubts.ts';
import { inUnitsOf } from './common-units.ts';
import type { Difference } from './difference.ts';
import { anchoredNodes, anchorsToCompare, compareAnchors, compareHeaders } from './interfaces.ts';
import { compareObjects } from './objects.ts';
import { compareProducts } from './products.ts';
import { countByType } from './subjects.ts';

export type { Difference } from './difference.ts';

export interface DiffOptions extends SamenessOptions {
  /** Each file stands alone, and a link counts by its address. */
  shallow?: boolean | undefined;
}

/**
 * Compares two models by meaning. It is blind to numbering, spacing, the spelling of numbers and strings, and
 * how the models are divided into files. Unless `exact`, it is blind to the noise of a re-export too.
 */
export async function diff(
  resolver: Resolver,
  a: string,
  b: string,
  options: DiffOptions = {},
): Promise<Difference> {
  const { shallow = false, exact = false, tolerance } = options;
  const read = (uri: string): Promise<Model> =>
    assemble(resolver, uri, { shallow, partial: true, comparing: true });
  const [first, second] = [await read(a), await read(b)];
  const restated = exact ? { model: first, changes: [] } : inUnitsOf(first, second);
  const [before, after] = [await revisionOf(restated.model), await revisionOf(second)];
  const [oldAnchors, newAnchors] = await anchorsToCompare(before.model, after.model);
  const anchored = { before: anchoredNodes(oldAnchors), after: anchoredNodes(newAnchors) };
  const comparison = compareRevisions(before, after, { tolerance, exact, anchored });

  const isIfc = isBuilding(after.model.schemas);
  const final = after.hasOwnNames
    ? after
    : inventoryOf(after.analysis, isIfc, namesFrom(comparison.match, after));
  const finalNames = new Map([...nodesByName(final)].map(([name, node]) => [node, name]));
  const names = new Map([...nodesByName(after)].map(([name, node]) => [name, finalNames.get(node) ?? name]));
  const sides = { ...comparison, before, after, names, exact };

  const anchors = compareAnchors(sides, oldAnchors, newAnchors);
  const data = (isIfc ? compareObjects : compareProducts)(sides);
  const isEmpty = (lists: object): boolean => Object.values(lists).every((list) => list.length === 0);
  // Where all else is equal, two models can still differ in whether equal instances are shared or repeated.
  const others =
    exact && isEmpty([...Object.values(data.products), data.others])
      ? repeatedInstances(before, after)
      : [...restated.changes, ...data.others];
  const header = compareHeaders(before.model, after.model, shallow);
  const diagnostics = [
    ...before.model.diagnostics,
    ...after.model.diagnostics,
    ...doubtWarnings(after.model.root.uri, comparison.match.doubts, after, final),
    ...reusedIdWarnings(after.model.root.uri, comparison.match, before, after),
    ...globalIdWarnings(after.model.root.uri, final),
  ];
  return {
    same:
      isEmpty(data.products) &&
      isEmpty(anchors) &&
      isEmpty([others, header.meaning]) &&
      !diagnostics.some(hidesContent),
    complete: !diagnostics.some(isError),
    instances: [instanceCount(before), instanceCount(after)],
    products: data.products,
    occurrences: data.occurrences,
    partsList: data.partsList,
    anchors,
    other: others.length > 0,
    others,
    header: [...header.meaning, ...header.notes],
    aliases: Object.fromEntries([...names].filter(([own, name]) => own !== name)),
    tolerance: comparison.versions.noise.precision.tolerance,
    diagnostics,
  };
}

function instanceCount({ analysis: { graph } }: Revision): number {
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
