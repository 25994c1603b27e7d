/** Two revisions of a grown model, for a merge. Each renames another part or wall. */
import { readFileSync, writeFileSync } from 'node:fs';

const SIDES = ['ours', 'theirs'];
const editOf = (side: string): string => `edited by ${side} `;

/** Writes `PATH.ours` and `PATH.theirs`. It works on bytes, since the largest models do not fit in a string. */
export function writeSides(path: string): void {
  const bytes = readFileSync(path);
  const start = bytes.toString('latin1', 0, 5e6);
  const names = [...start.matchAll(/= ?(?:PRODUCT\('[^']*',\s*|IFCWALLSTANDARDCASE\('[^']*',#\d+,)'/g)];
  for (const [at, side] of SIDES.entries()) {
    const name = names[at + 1];
    if (!name) throw new Error('The model has too few parts or walls to edit');
    const place = name.index + name[0].length;
    const edited = [bytes.subarray(0, place), Buffer.from(editOf(side)), bytes.subarray(place)];
    writeFileSync(`${path}.${side}`, Buffer.concat(edited));
  }
}

export function requireBothEdits(path: string): void {
  const bytes = readFileSync(path);
  for (const side of SIDES)
    if (!bytes.includes(editOf(side))) throw new Error(`The merge lost the edit of ${side}`);
}
