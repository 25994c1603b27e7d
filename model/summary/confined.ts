/**
 * Whether a change that is seen in an extract is all the change that there is in the whole model. Two things could
 * make it more. A fragment that was not read may use an anchor whose meaning has changed. And the matcher, which
 * sees less of the model here, may have come to other pairs than it would with all of it.
 */
import { finalReplacement } from '../graph/walk.ts';
import { is } from '../p21/value.ts';
import { classify, type ProductCard } from '../product/identity/cards.ts';
import { cardsOf, nodesByName } from '../product/identity/inventory.ts';
import { isNameless } from '../product/identity/match-products.ts';
import { objectOwners } from '../product/object-owners.ts';
import { NONE } from '../product/sameness/alignment.ts';
import { type Model, nodeIn } from '../resolve/assemble.ts';
import type { Comparison, Revision } from '../resolve/revision.ts';
import { lastSegment } from '../sources/address.ts';
import type { Structure } from './structure.ts';

export interface Compared extends Comparison {
  before: Revision;
  after: Revision;
}

/** By `FILE#ANCHOR`, the instances that these fragments offer. */
export function anchoredIn(
  { asWritten: { files, replaced } }: Model,
  names: Set<string>,
): Map<string, number> {
  const nodes = new Map<string, number>();
  for (const [
    {
      uri,
      interface: { anchors },
    },
    file,
  ] of files)
    for (const { name, item } of names.has(lastSegment(uri)) ? anchors : [])
      if (is(item, 'ref'))
        nodes.set(`${lastSegment(uri)}#${name}`, finalReplacement(replaced, nodeIn(file, item.ref)));
  return nodes;
}

/** The anchors of these fragments, as `FILE#ANCHOR`, that do not mean to an importer what they meant before. */
export function alteredAnchors(
  { before, after, match, alignment, versions }: Compared,
  files: Set<string>,
): string[] {
  const { graph, firstOld, values } = versions;
  const [olds, news] = [anchoredIn(before.model, files), anchoredIn(after.model, files)];
  const [oldNames, newNames] = [before, after].map(
    (revision) => new Map([...nodesByName(revision)].map(([name, node]) => [node, name])),
  );
  const holds = (old: number, now: number): boolean => {
    const [name, isPartner] = [newNames?.get(now), alignment.partners[now] === old + firstOld];
    // An importer refers to a named thing, or to a product's shape, and says nothing of what that is made of.
    if (name !== undefined)
      return match.pairs.get(name) === oldNames?.get(old) && (isPartner || after.objects.has(now));
    if (after.products.length > 0 && graph.is(now, /^PRODUCT_DEFINITION_SHAPE$|SHAPE_REPRESENTATION$/))
      return isPartner;
    return (isPartner || values[now] === 1) && alignment.comparer.same(old + firstOld, now);
  };
  return [...olds].flatMap(([address, old]) =>
    news.has(address) && holds(old, news.get(address) as number) ? [] : address,
  );
}

/**
 * Whether the matcher has paired each thing with itself and nothing else, on evidence that the rest of the model
 * cannot outweigh. `changed` has the names of the fragments that differ.
 */
export function isSurelyMatched(
  { before, after, match }: Compared,
  changed: Set<string>,
  structures: Structure[],
): boolean {
  const [olds, news] = [cardsOf(before), cardsOf(after)];
  const earlier = new Map([...olds.products, ...olds.objects].map((card) => [card.name, card]));
  const isItself = ({ name }: { name: string }): boolean =>
    match.pairs.get(name) === (earlier.has(name) ? name : undefined);
  if (match.doubts.length > 0 || ![...news.products, ...news.objects].every(isItself)) return false;
  const ids = new Map(olds.objects.map(({ name, globalId }) => [name, globalId]));
  // An object whose GlobalId is new may be known again by what it is tied to elsewhere.
  const lostTypes = new Set(olds.objects.flatMap(({ name, type }) => (match.pairs.has(name) ? [] : type)));
  return (
    news.objects.every(({ name, type }) => ids.has(name) || !lostTypes.has(type)) &&
    news.objects.every(({ name, globalId }) => (ids.get(name) ?? globalId) === globalId) &&
    areProductsSure(olds.products, news.products, changed, structures)
  );
}

/**
 * Whether each colour that has changed counts for the same object as its item or, for a material's, its style. If not,
 * that is because something seems to be one object's own, and the rest of the model may show that it is not.
 */
export function areColoursSurelyOwned({ before, after, alignment, versions }: Compared): boolean {
  return [after, before].every(({ analysis, objects }, side) => {
    const first = side * versions.firstOld;
    const changed = analysis.graph.nodesOf(/^IFCSTYLEDITEM$/).filter((node) => {
      const partner = alignment.partners[node + first] as number;
      return partner === NONE || !alignment.comparer.same(node + first, partner);
    });
    const owners = changed.length > 0 ? objectOwners(analysis, objects.keys()) : [];
    return changed.every((node) => owners[node] === owners[analysis.graph.linksOf(node)[0] as number]);
  });
}

function areProductsSure(
  olds: ProductCard[],
  news: ProductCard[],
  changed: Set<string>,
  structures: Structure[],
): boolean {
  const [oldByName, newByName] = [olds, news].map(
    (cards) => new Map(cards.map((card) => [card.name, card])),
  ) as [Map<string, ProductCard>, Map<string, ProductCard>];
  const [gone, came] = [
    olds.filter(({ name }) => !newByName.has(name)),
    news.filter(({ name }) => !oldByName.has(name)),
  ];
  const edited = news.flatMap((now) => {
    const old = oldByName.get(now.name);
    return old && changed.has(`${now.name}.stp`) ? { old, now } : [];
  });
  const shapes = classify([...olds, ...news], ({ geometry }) => geometry);
  const isReshaped = ({ old, now }: (typeof edited)[number]): boolean => shapes.get(old) !== shapes.get(now);
  const componentsOf = (card: ProductCard | undefined): string[] =>
    (card?.occurrences ?? []).map(({ product }) => product).sort();
  const regrouped = edited.filter(({ old, now }) => String(componentsOf(old)) !== String(componentsOf(now)));
  const hasNamesake = ({ title }: ProductCard): boolean =>
    structures.some(({ titles }) => (titles.get(title) ?? 0) > 1);

  // An assembly is known again by all that lies below it, which an extract lacks.
  const isAssembly = ({ occurrences }: ProductCard): boolean => occurrences.length > 0;
  if (regrouped.length > 1 || (gone.length > 0 && came.length > 0 && [...gone, ...came].some(isAssembly)))
    return false;

  // A name may have passed from one part to another, which only their places can tell.
  const reshaped = edited.filter(isReshaped);
  const heirs = new Set(
    [...reshaped.map(({ now }) => now), ...came].flatMap((card) =>
      card.geometry.key ? shapes.get(card) : [],
    ),
  );
  if (reshaped.some(({ old }) => heirs.has(shapes.get(old)))) return false;

  // A renamed product is known again only if nothing else about it is new.
  const [renamed, second] = edited.filter(({ old, now }) => old.id !== now.id || old.title !== now.title);
  const isKnownAgain =
    renamed && !isReshaped(renamed) && (renamed.now.sample !== '' || isAssembly(renamed.now));
  if (renamed && (second || !isKnownAgain || regrouped.length + gone.length + came.length > 0)) return false;

  // Namesakes, and products without a name, are known again by the assemblies that they are in, and by their places.
  const parentsOf = (cards: ProductCard[]): Map<string, string[]> => {
    const parents = new Map<string, string[]>();
    for (const card of cards)
      for (const name of new Set(componentsOf(card)))
        if (!parents.get(name)?.push(card.name)) parents.set(name, [card.name]);
    return parents;
  };
  const [oldParents, newParents] = [parentsOf(olds), parentsOf(news)];
  const isRehoused = ({ name }: ProductCard): boolean =>
    oldByName.has(name) && String(oldParents.get(name)?.sort()) !== String(newParents.get(name)?.sort());
  if (news.some((card) => (isNameless(card) || hasNamesake(card)) && isRehoused(card))) return false;
  const namesakes = edited.filter(({ old, now }) => hasNamesake(old) || hasNamesake(now));
  const titles = [...namesakes.map(({ now }) => now), ...gone, ...came].map(({ title }) => title);
  return namesakes.every(
    ({ now: { name, title } }) =>
      titles.indexOf(title) === titles.lastIndexOf(title) &&
      !newParents.get(name)?.some((parent) => changed.has(`${parent}.stp`)),
  );
}
