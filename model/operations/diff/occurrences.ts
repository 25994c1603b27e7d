/** How the occurrences of a STEP model have changed: which have come, gone or moved, and which have a new label. */
import { stringAt } from '../../graph/records.ts';
import { placementsOf } from '../../product/assembly.ts';
import { IDENTITY, type Matrix, multiply } from '../../product/motion.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import type { Occurrence, Product } from '../../product/products.ts';
import type { Comparer } from '../../product/sameness/comparer.ts';
import type { Revision } from '../../resolve/revision.ts';
import { isMotion, motionBetween, shownMotion } from './details.ts';
import type { Detail, Moved } from './difference.ts';
import type { Sides } from './subjects.ts';

interface Use extends Occurrence {
  parent: Product;
  /** `ASSEMBLY.NAME`, in its own revision. */
  anchor: string;
}

function usesIn({ products }: Revision): Use[] {
  return products.flatMap((parent) =>
    parent.occurrences.map((each) => ({ ...each, parent, anchor: `${parent.name}.${each.name}` })),
  );
}

/** Where a use is in the whole model, by the first path to it. */
function inWorld({ analysis: { graph } }: Revision, firstUses: Map<Product, Use>, use: Use): Matrix {
  const path = new Set([use]);
  for (const step of path) path.add(firstUses.get(step.parent) ?? step);
  return [...path].reduce((below, { usage }) => multiply(occurrenceMatrix(graph, usage), below), IDENTITY);
}

/** `details` are about assemblies, by the names that those have in `after`. `described` has the instances of the occurrences that came or went. */
export function compareOccurrences(
  sides: Sides,
  comparer: Comparer,
): {
  described: Set<number>;
  moved: Moved[];
  added: string[];
  removed: string[];
  details: Map<string, Detail[]>;
} {
  const { before, after, match, names, alignment, versions } = sides;
  const [moved, details] = [[] as Moved[], new Map<string, Detail[]>()];
  const note = (assembly: string, detail: Detail): void => {
    if (!details.get(assembly)?.push(detail)) details.set(assembly, [detail]);
  };
  const report = ({ product, anchor }: Use, motion: ReturnType<typeof motionBetween>): void => {
    const named = { name: names.get(product.name) as string, title: product.title, type: 'PRODUCT' };
    moved.push({ ...named, occurrence: names.get(anchor) as string, ...shownMotion(motion) });
  };
  const [oldUses, newUses] = [usesIn(before), usesIn(after)];
  const gone = new Map(oldUses.map((use) => [use.anchor, use]));
  const added = newUses.filter((use) => {
    const old = gone.get(match.pairs.get(use.anchor) ?? '');
    if (!old) return true;
    gone.delete(old.anchor);
    const usages = [old.usage.node + versions.firstOld, use.usage.node] as const;
    const [oldLabel = '', label = ''] = usages.map((node) =>
      stringAt(versions.graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.name'),
    );
    if (oldLabel !== label && comparer.differsAt(...usages, 1))
      note(use.parent.name, { what: `label of ${names.get(use.anchor)}`, before: oldLabel, after: label });
    const [had, has] = [
      placementsOf(before.analysis.graph, old.usage),
      placementsOf(after.analysis.graph, use.usage),
    ];
    const isSame = (node: number, at: number): boolean =>
      node < 0 ? had[at] === node : alignment.comparer.same((had[at] as number) + versions.firstOld, node);
    if (had.length === has.length && has.every(isSame)) return false;
    const motion = motionBetween(
      occurrenceMatrix(before.analysis.graph, old.usage),
      occurrenceMatrix(after.analysis.graph, use.usage),
    );
    if (isMotion(sides, motion)) report(use, motion);
    else
      note(use.parent.name, {
        what: `how ${names.get(use.anchor)} is placed, but not where`,
        before: null,
        after: null,
      });
    return false;
  });

  // A part that has left one assembly for another has moved too.
  const [left, joined] = [
    Map.groupBy(gone.values(), ({ product }) => product.name),
    Map.groupBy(added, ({ product }) => product.name),
  ];
  const [oldFirsts, newFirsts] = [oldUses, newUses].map(
    (uses) => new Map(uses.toReversed().map((use) => [use.product, use])),
  );
  const rehoused = new Set<Use>();
  for (const [name, [use, second]] of joined) {
    const [old, rival] = left.get(match.pairs.get(name) ?? '') ?? [];
    if (!use || !old || second || rival || match.pairs.get(use.parent.name) === old.parent.name) continue;
    const motion = motionBetween(
      inWorld(before, oldFirsts as Map<Product, Use>, old),
      inWorld(after, newFirsts as Map<Product, Use>, use),
    );
    const assembly = {
      what: 'assembly',
      before: old.parent.name,
      after: names.get(use.parent.name) as string,
    };
    report(use, { ...motion, details: [assembly, ...motion.details] });
    rehoused.add(old).add(use);
  }

  const byOldName = new Map([...match.pairs].map(([now, old]) => [old, now]));
  for (const { parent, anchor, product } of gone.values())
    note(byOldName.get(parent.name) ?? '', {
      what: `occurrence ${anchor}`,
      before: product.title,
      after: null,
    });
  for (const { parent, anchor, product } of added)
    note(parent.name, { what: `occurrence ${names.get(anchor)}`, before: null, after: product.title });
  const anchorsOf = (uses: Use[]): string[] => uses.flatMap((use) => (rehoused.has(use) ? [] : use.anchor));
  const instancesOf = (uses: Use[], first: number): number[] =>
    uses.flatMap(({ usage }) => [usage.node, ...usage.placing].map((node) => node + first));
  return {
    described: new Set([...instancesOf([...gone.values()], versions.firstOld), ...instancesOf(added, 0)]),
    moved,
    added: anchorsOf(added).map((anchor) => names.get(anchor) as string),
    removed: anchorsOf([...gone.values()]),
    details,
  };
}
