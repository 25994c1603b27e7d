/** Compares two revisions of a split model by the fragments that differ, and the least that those need around them. */
import type { Model } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Census } from '../../summary/census.ts';
import { alteredAnchors, areColoursSurelyOwned, isSurelyMatched } from '../../summary/confined.ts';
import { extractOf, resolverOf } from '../../summary/extract.ts';
import type { Structure } from '../../summary/structure.ts';
import { type Change, changeAmong, importersOf, surroundingsIn } from '../../summary/surroundings.ts';
import type { Difference } from './difference.ts';
import {
  type DiffOptions,
  differenceOf,
  inOrderOfNames,
  instanceCount,
  type PairedModels,
  pairModels,
  readToCompare,
} from './models.ts';
import { type Counted, comparePartsLists, countedFrom } from './parts-list.ts';

/** Gives what `diffWhole` would, or undefined if it cannot be sure of that. */
export async function diffNarrowly(
  resolver: Resolver,
  a: string,
  b: string,
  options: DiffOptions = {},
): Promise<Difference | undefined> {
  const change = options.shallow || options.exact ? undefined : await changeAmong(resolver, [a, b]);
  const confined = change && (await confine(resolver, change, options, { toCompare: true }));
  if (!change || !confined) return undefined;
  const [before, after] = change.censuses as [Census, Census];
  const difference = differenceOf(confined.sides[0] as PairedModels);
  // How far a part has moved from one assembly to another depends on all the assemblies above both.
  if (difference.products.moved.some(({ details }) => details.some(({ what }) => what === 'assembly')))
    return undefined;
  const partsList = partsListBetween(before.structure, after.structure);
  return (
    partsList && inOrderOfNames({ ...difference, instances: [before.instances, after.instances], partsList })
  );
}

export interface Confined {
  /** The fragments that were read. */
  files: Set<string>;
  /** The first revision's extract, paired with that of each other. */
  sides: PairedModels[];
}

/**
 * Finds extracts outside which a change has no effect. It starts from the changed fragments and those in `also`, and takes in each
 * fragment that uses an anchor whose meaning has changed. Gives undefined if only the whole model will do.
 */
export async function confine(
  resolver: Resolver,
  change: Change,
  options: DiffOptions,
  purpose: { toCompare: boolean; also?: string[] },
): Promise<Confined | undefined> {
  const focus = new Set([...change.changed.flatMap((files) => [...files]), ...(purpose.also ?? [])]);
  const structures = change.censuses.map(({ structure }) => structure);
  for (;;) {
    const files = await surroundingsIn(change, focus, purpose);
    if (!files) return undefined;
    const read = async (census: Census): Promise<Model> => {
      const extract = extractOf(census, files);
      // The census has shown that the model has no fault. What is reported here is only what the extract lacks.
      return { ...(await readToCompare(resolverOf(resolver, extract), extract.uri)), diagnostics: [] };
    };
    const [first, ...others] = (await Promise.all(change.censuses.map(read))) as [Model, ...Model[]];
    // Masters may differ in what they make one of fragments that are not read here.
    const unread = [first, ...others].map(
      (model, at) => (change.censuses[at] as Census).instances - instanceCount(model),
    );
    if (new Set(unread).size > 1) return undefined;
    const sides = await Promise.all(others.map((model) => pairModels(first, model, options)));
    const importers = importersOf(
      change,
      sides.flatMap((side) => alteredAnchors(side, focus)),
      focus,
    );
    if (!importers) return undefined;
    if (importers.length === 0)
      return sides.every(
        (side, at) =>
          isSurelyMatched(side, change.changed[at] as Set<string>, structures) && areColoursSurelyOwned(side),
      )
        ? { files, sides }
        : undefined;
    for (const file of importers) focus.add(file);
  }
}

/** Gives undefined if the summaries cannot tell. */
function partsListBetween(before: Structure, after: Structure): Difference['partsList'] | undefined {
  if (before === after) return [];
  if (!before.placed || !after.placed) return undefined;
  const ofObjects = [...new Set([...before.placed.keys(), ...after.placed.keys()])]
    .map((type) => ({
      name: type,
      title: type,
      before: before.placed?.get(type) ?? 0,
      after: after.placed?.get(type) ?? 0,
    }))
    .filter((row) => row.before !== row.after);
  const same = new Map([...after.products.keys()].map((name) => [name, name]));
  return [
    ...ofObjects,
    ...comparePartsLists({
      before: productsIn(before),
      after: productsIn(after),
      match: { pairs: same },
      names: same,
    }),
  ];
}

function productsIn({ products }: Structure): { products: Counted[] } {
  return { products: countedFrom([...products].map(([name, product]) => ({ name, ...product }))) };
}
