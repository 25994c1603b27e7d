/** A move is a move however each exporter writes it, so the places of occurrences are merged by where they are. */
import { NO_NODE } from '../../graph/graph.ts';
import { isOrigin, placementsOf } from '../../product/assembly.ts';
import { columnOf, type Matrix } from '../../product/motion.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import type { Revision } from '../../resolve/revision.ts';
import { motionBetween, rounded } from '../diff/details.ts';
import type { DetailValue } from '../diff/difference.ts';
import type { Draft, Side } from './draft.ts';
import type { Subject } from './subjects.ts';
import { isRescaled } from './units.ts';

/** The nodes are of the draft. The transformation leads from its component's origin to the target. */
interface Place {
  matrix: Matrix;
  transformation: number;
  target: number;
}

/** Undefined for an occurrence that is placed in any other way. */
function placeOf(
  { model: { graph } }: Revision,
  subject: Subject | undefined,
  nodeFor: (node: number) => number,
): Place | undefined {
  const usage = subject?.usage;
  if (!usage || !graph.is(usage.transformation, /^ITEM_DEFINED_TRANSFORMATION$/)) return undefined;
  const [origin = NO_NODE, target = NO_NODE] = placementsOf(graph, usage);
  if (!isOrigin(graph, origin)) return undefined;
  return {
    matrix: occurrenceMatrix(graph, usage),
    transformation: nodeFor(usage.transformation),
    target: nodeFor(target),
  };
}

function isElsewhere({ noise: { precision } }: Draft, a: Place, b: Place): boolean {
  const { distance, angle } = motionBetween(a.matrix, b.matrix);
  // Each of three coordinates may be off by the whole tolerance.
  return distance > 2 * precision.tolerance || (angle * Math.PI) / 180 > 2 * precision.allowance.ratio;
}

export function mergePlaces(draft: Draft): void {
  const { ours, theirs } = draft;
  for (const subject of draft.subjects.all) {
    const before = placeOf(draft.base, subject, (node) => node);
    if (!before) continue;
    const [our, their] = [ours, theirs].map((side) =>
      placeOf(side.revision, side.counterparts.get(subject.head), side.nodeFor),
    );
    if (!our || !their) continue;
    const [hasOurs, hasTheirs] = [isElsewhere(draft, before, our), isElsewhere(draft, before, their)];
    const assembly = draft.subjects.withHead(subject.ends?.[0] ?? NO_NODE);
    if (
      !(hasOurs || hasTheirs) ||
      (assembly && [ours, theirs].some((side) => isRescaled(draft, side, assembly)))
    )
      continue;
    const isDisputed = hasOurs && hasTheirs && isElsewhere(draft, our, their);
    const winner = isDisputed
      ? draft.settle(subject, 'placement', ours, shownPlaces(draft, subject.head))
      : hasOurs
        ? ours
        : theirs;
    const [won, lost] = winner === ours ? [our, their] : [their, our];
    follow(draft, draft.otherThan(winner), lost, won.target, before.target);
  }
}

/** Makes a side's transformation lead to the other side's target. */
function follow(
  draft: Draft,
  side: Side,
  { transformation, target }: Place,
  wanted: number,
  earlier: number,
): void {
  const { graph } = draft;
  const isItsOwn = (node: number): boolean => draft.ownerOf(node)?.subject.kind === 'occurrence';
  if (wanted === earlier) draft.restored.add(wanted);
  if (target === earlier && isItsOwn(target)) side.changed.delete(target);
  if (target === wanted) return;
  if (side.added.has(target) && isItsOwn(target)) draft.dropped.add(target);
  const version = side.added.has(transformation) ? transformation : side.changed.get(transformation);
  if (version !== undefined) graph.linksOf(version)[1] = wanted;
}

/** Where each side has an occurrence or an object, in millimetres. The axes are given too if they differ. */
export function shownPlaces(draft: Draft, head: number): [DetailValue, DetailValue] {
  const [ours = [], theirs = []] = [draft.ours, draft.theirs].map(({ counterparts, revision: { model } }) => {
    const subject = counterparts.get(head);
    if (!subject) return [];
    const matrix = subject.usage
      ? occurrenceMatrix(model.graph, subject.usage)
      : new ObjectPlacements(model.graph).inWorld(subject.head);
    return [3, 2, 0].map(
      (column) =>
        `(${columnOf(matrix, column)
          .map((each) => rounded(each, 4))
          .join(', ')})`,
    );
  });
  const isTurned = String(ours.slice(1)) !== String(theirs.slice(1));
  const shown = ([at, z, x]: string[]): string =>
    at === undefined ? 'removed' : `at ${at}${isTurned ? `, z axis ${z}, x axis ${x}` : ''}`;
  return [shown(ours), shown(theirs)];
}
