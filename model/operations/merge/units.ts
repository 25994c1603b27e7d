/** Numbers that are in different units must never end up side by side. */
import { NO_NODE } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { ifcUnits, stepUnits } from '../../graph/units.ts';
import type { Revision } from '../../resolve/revision.ts';
import type { Draft, Side } from './draft.ts';
import type { Subject } from './subjects.ts';

const short = (number: number): number => Number(number.toPrecision(9));
const shownLength = (millimetres: number | undefined): string =>
  millimetres ? `${short(millimetres)} mm` : 'no unit';

/** The units of an IFC model hold for all of it. */
export function projectUnits({ analysis: { graph } }: Revision): string {
  const units = graph.nodesOf(/^IFCPROJECT$/).map((project) => ifcUnits(graph, project));
  return units
    .map(({ millimetres, radians = 1 }) => `${shownLength(millimetres)}, ${short(radians)} rad`)
    .join();
}

/** Each STEP product has a unit of length of its own. */
function productUnit({ analysis: { graph } }: Revision, { shapes: [shape = NO_NODE] }: Subject): string {
  return shownLength(stepUnits(graph, nodeAt(graph, shape, 'REPRESENTATION.context_of_items')).millimetres);
}

/** `subject` is of the base. Where the side lacks it, the unit is that of the base. */
function unitOn(draft: Draft, side: Side, subject: Subject): string {
  const own = side.counterparts.get(subject.head);
  return own ? productUnit(side.revision, own) : productUnit(draft.base, subject);
}

export function isRescaled(draft: Draft, side: Side, subject: Subject): boolean {
  return subject.kind === 'product' && unitOn(draft, side, subject) !== productUnit(draft.base, subject);
}

/** An assembly in other units has other numbers for its places, so the other side's new places would be wrong. */
export function refuseMixedUnits(draft: Draft): void {
  for (const [side, other] of draft.sides) {
    const assemblyOf = (node: number): number[] => {
      const { subject, head = NO_NODE } = draft.ownerOf(node) ?? {};
      const [assembly] = subject?.ends ?? [];
      return assembly === undefined ? [] : [other.added.has(head) ? other.nodeFor(assembly) : assembly];
    };
    for (const head of new Set([...other.added.keys(), ...other.changed.keys()].flatMap(assemblyOf))) {
      const subject = draft.subjects.withHead(head);
      if (!subject || !isRescaled(draft, side, subject)) continue;
      const [ours, theirs] = [unitOn(draft, draft.ours, subject), unitOn(draft, draft.theirs, subject)];
      const { name, title } = subject;
      if (ours !== theirs)
        draft.conflicts.push({ name, title, what: 'units, so export both sides in the same', ours, theirs });
    }
  }
}
