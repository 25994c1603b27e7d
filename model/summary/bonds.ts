/**
 * A bond is a set of fragments that share one thing: a copy, a list, or an instance that they all import. Whether a
 * thing is shared decides whose it is, so a fragment is read together with one other of each of its bonds.
 */
import { MASTER } from '../sources/source.ts';
import { interning } from './interning.ts';

export interface Bonds {
  /** The files of each bond, with those that are cheapest to read first. The master may be among them. */
  members: string[][];
  /** By file, the places of its bonds in `members`. */
  byFile: Map<string, number[]>;
}

/** `places` has the master's order of the fragments, in which components come before their assemblies. */
export function bondsOf(sets: Iterable<string[]>, places: Map<string, number>): Bonds {
  const placeOf = (file: string): number => places.get(file) ?? places.size;
  const bonds: Bonds = { members: [], byFile: new Map() };
  for (const files of sets) {
    if (files.length < 2) continue;
    const at = bonds.members.push(files.toSorted((a, b) => placeOf(a) - placeOf(b))) - 1;
    for (const file of files) if (!bonds.byFile.get(file)?.push(at)) bonds.byFile.set(file, [at]);
  }
  const interned = interning();
  for (const [file, own] of bonds.byFile) bonds.byFile.set(file, interned(own));
  return bonds;
}

/**
 * Gives the files to add to `loaded`, so that it has a file outside `focus` for each bond that leads out of `focus`.
 * Gives undefined if some bond leads only to the master, whose own instances are never loaded.
 */
export function witnessesFor(
  { members, byFile }: Bonds,
  focus: Set<string>,
  loaded: Set<string>,
): string[] | undefined {
  const seen = new Set([...loaded].flatMap((file) => (focus.has(file) ? [] : (byFile.get(file) ?? []))));
  const witnesses: string[] = [];
  for (const bond of [...focus].flatMap((file) => byFile.get(file) ?? [])) {
    const witness = seen.has(bond) ? undefined : members[bond]?.find((file) => !focus.has(file));
    if (witness === MASTER) return undefined;
    seen.add(bond);
    if (witness === undefined) continue;
    witnesses.push(witness);
    for (const other of byFile.get(witness) ?? []) seen.add(other);
  }
  return witnesses;
}
