import { type GraphEdits, linkTo, literal, type Spelled } from '../../graph/edits.ts';
import { spellReal } from '../ifc-units/conversion.ts';
import { columnOf, type Matrix, scaled, type Vector } from '../motion.ts';

/** Frames closer than this, in millimetres and in radians, differ only by rounding. */
const [SAME_PLACE, SAME_DIRECTION] = [1e-4, 1e-10];

export function isSameFrame(a: Matrix, b: Matrix): boolean {
  return a.every(
    (value, at) => Math.abs(value - (b[at] as number)) < (at < 12 ? SAME_DIRECTION : SAME_PLACE),
  );
}

/** Gives a local placement new axes, since others may share its old ones. `millimetres` is the model's unit. */
export function setAxes(edits: GraphEdits, placement: number, frame: Matrix, millimetres: number): void {
  edits.set(placement, 'IFCLOCALPLACEMENT.RelativePlacement', linkTo(addAxes(edits, frame, millimetres)));
}

export function addAxes(edits: GraphEdits, frame: Matrix, millimetres: number): number {
  const added = (type: string, vector: Vector): Spelled =>
    linkTo(edits.add(type, [literal(`(${vector.map(spellReal).join()})`)]));
  return edits.add('IFCAXIS2PLACEMENT3D', [
    added('IFCCARTESIANPOINT', scaled(columnOf(frame, 3), 1 / millimetres)),
    added('IFCDIRECTION', columnOf(frame, 2)),
    added('IFCDIRECTION', columnOf(frame, 0)),
  ]);
}
