/** Which fragments must be read beside the changed ones, so that those mean what they do in the whole model. */
import { isDeepStrictEqual } from 'node:util';
import { is } from '../p21/value.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import { MASTER } from '../sources/source.ts';
import type { Bearing } from './bearing.ts';
import { type Bonds, witnessesFor } from './bonds.ts';
import { type Census, censusOf, changedFragments, type ListedModel, listedModel } from './census.ts';
import type { Outline } from './facts.ts';
import { LIBRARY } from './lone-fragment.ts';
import { type MasterSummary, masterAt } from './master.ts';
import { isOfProduct } from './structure.ts';

export interface Change {
  /** In the order of the addresses. */
  censuses: Census[];
  /** For each revision after the first, the fragments in which it differs from the first. */
  changed: Set<string>[];
}

/** Gives undefined unless the addresses name revisions of one split model, which differ only in a part of it. */
export async function changeAmong(resolver: Resolver, uris: string[]): Promise<Change | undefined> {
  const models: ListedModel[] = [];
  for (const uri of uris) {
    const master = await masterAt(resolver, uri);
    const model = master && (await listedModel(resolver, master));
    if (!model || !hasSameOwn(model.summary, (models[0] ?? model).summary)) return undefined;
    models.push(model);
  }
  const [first, ...others] = models as [ListedModel, ...ListedModel[]];
  const changed = await Promise.all(others.map((model) => changedFragments(first, model)));
  const all = new Set(changed.flatMap((files) => [...files]));
  // The library is read in any case.
  const hasLibrary = all.delete(LIBRARY);
  if (all.size * 2 > first.summary.files.length) return undefined;
  const censuses: Census[] = [];
  for (const model of models) {
    const census = await censusOf(resolver, model);
    if (!census) return undefined;
    censuses.push(census);
  }
  // Whose the library's statements are depends on every storey, and so does the meaning of its units.
  return !hasLibrary || (await isUnchanged(censuses, LIBRARY, 'statements'))
    ? { censuses, changed }
    : undefined;
}

/** Whether a file is a building's fragment in all revisions, with this side of its bearing the same. */
async function isUnchanged(censuses: Census[], file: string, side: keyof Bearing): Promise<boolean> {
  const hashes = await Promise.all(
    censuses.map(async (census) => (await census.factsOf(file))?.bearing?.[side]),
  );
  return hashes.every((hash) => hash !== undefined && hash === hashes[0]);
}

/** An extract lacks the master's own instances and the anchors that name them, so those must not differ. */
function hasSameOwn(a: MasterSummary, b: MasterSummary): boolean {
  const ownAnchors = ({ anchors }: MasterSummary): unknown => anchors.filter(({ item }) => is(item, 'ref'));
  return a === b || (a.body.equals(b.body) && isDeepStrictEqual(ownAnchors(a), ownAnchors(b)));
}

export interface Surroundings {
  /** Gives what a fragment imports, each as `FILE#ANCHOR`. */
  importsOf(file: string): Promise<string[]>;
  bonds: Bonds[];
  /** All fragments of the model. */
  files: string[];
  /** Whether the fragments around `focus` may lack what they import, which does for comparing but not for writing. */
  mayCut?: boolean;
}

/** Gives `focus` and the fragments around it, or undefined if that is the whole model. */
export async function withSurroundings(
  focus: Set<string>,
  { importsOf, bonds, files, mayCut }: Surroundings,
): Promise<Set<string> | undefined> {
  const [loaded, followed] = [new Set(focus), new Set<string>()];
  async function follow(which: (file: string) => boolean): Promise<void> {
    // A set's iterator also visits what is added on the way.
    for (const file of loaded) {
      if (followed.has(file) || !which(file)) continue;
      followed.add(file);
      for (const address of await importsOf(file)) loaded.add(withoutFragment(address));
    }
  }
  await follow((file) => !mayCut || focus.has(file));
  for (const each of bonds) {
    const witnesses = witnessesFor(each, focus, loaded);
    if (!witnesses) return undefined;
    for (const file of witnesses) loaded.add(file);
  }
  // A model of one product is divided by other rules.
  if (loaded.size < 2 && !loaded.has(LIBRARY)) for (const file of files.slice(0, 2)) loaded.add(file);
  await follow(() => !mayCut);
  return loaded.size < files.length ? loaded : undefined;
}

/** The same for all revisions of a change at once. */
export async function surroundingsIn(
  { censuses }: Change,
  focus: Set<string>,
  { toCompare = false } = {},
): Promise<Set<string> | undefined> {
  const outlinesOf = async (file: string): Promise<Outline[]> =>
    (await Promise.all(censuses.map((census) => census.factsOf(file)))).flatMap(
      (each) => each?.outline ?? [],
    );
  // An assembly that uses nothing of its components but their shapes and origins says nothing of what lies below those.
  const mayCut =
    toCompare &&
    censuses.every(({ structure }) => structure.products.size > 0) &&
    (await Promise.all([...focus].map(outlinesOf))).flat().every(({ product, imports }) => {
      const used = new Set(imports.map(withoutFragment));
      return product?.components.length === used.size && imports.every(isOfProduct);
    });
  const sides = [...focus].flatMap((file) => [
    isUnchanged(censuses, file, 'uses'),
    isUnchanged(censuses, file, 'statements'),
  ]);
  const sharesAsBefore = (await Promise.all(sides)).every(Boolean);
  return withSurroundings(focus, {
    importsOf: async (file) => (await outlinesOf(file)).flatMap(({ imports }) => imports),
    bonds: sharesAsBefore ? [] : censuses.map(({ structure }) => structure.bonds),
    files: (censuses[0] as Census).summary.files,
    mayCut,
  });
}

/** The files outside `focus` that import any of these addresses, or undefined if the master's own instances do. */
export function importersOf(
  { censuses }: Change,
  addresses: string[],
  focus: Set<string>,
): string[] | undefined {
  const files = censuses.flatMap(({ structure }) =>
    addresses.flatMap((address) => structure.importers.get(address) ?? []),
  );
  return files.includes(MASTER) ? undefined : files.filter((file) => !focus.has(file));
}
