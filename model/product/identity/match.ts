/** The one matcher. It says which names the things of a new export inherit, and which names retire. */
import { hashOfText, hexOf } from '../../graph/hash.ts';
import type { KnownNames } from '../names.ts';
import { Pairing } from '../pairing.ts';
import type { Cards, ObjectCard, OccurrenceCard, ProductCard, RetiredName } from './cards.ts';
import { type Inventory, nodesByName } from './inventory.ts';
import { matchObjects } from './match-objects.ts';
import { matchOccurrences } from './match-occurrences.ts';
import { isNameless, matchProducts } from './match-products.ts';

/** An occurrence's name is written `ASSEMBLY.NAME` throughout. */
export interface Match {
  /** By the name that a thing has in the new export alone, the name of the old thing that it is. */
  pairs: Map<string, string>;
  /** The same for things that had been gone, and have come back. */
  returns: Map<string, string>;
  /** All that is gone, from this revision or an earlier one. */
  retired: RetiredName[];
  /** New things that are as like one old thing as another, and so have been taken for none. */
  doubts: { name: string; candidates: string[] }[];
  /** Every name that has ever meant something. */
  taken: Set<string>;
}

const keyOf = (...parts: unknown[]): string => hexOf(hashOfText(JSON.stringify(parts)));
const coarse = (measures: number[]): number[] => measures.map((measure) => Math.round(measure * 10 + 0.137));

function productKeys(card: ProductCard): string[] {
  const { uuid, id, title, geometry } = card;
  return [
    ...(uuid ? [keyOf(uuid)] : []),
    keyOf(id, title, geometry.key, coarse(geometry.measures)),
    ...(isNameless(card) ? [] : [keyOf(id, title)]),
  ];
}

function occurrenceKeys(assembly: string, product: string, { label, placement }: OccurrenceCard): string[] {
  return [keyOf(assembly, product, /\D/.test(label) ? label : coarse(placement))];
}

function objectKeys({ globalId, type, title, placement }: ObjectCard): string[] {
  return [keyOf(globalId, type, title, coarse(placement))];
}

function pairByName<Card extends { name: string }>(olds: Card[], news: Card[]): Pairing<Card> {
  const pairing = new Pairing(olds, news);
  pairing.byUnique(({ name }) => name);
  return pairing;
}

/**
 * With `byName`, the names of `after` are known to be right, and nothing else is looked at. With `areAnchored`, both
 * models state their names. Those are then evidence but no proof, since they may have been edited or given apart.
 */
export function matchCards(before: Cards, after: Cards, { byName = false, areAnchored = false } = {}): Match {
  const match: Match = {
    pairs: new Map(),
    returns: new Map(),
    retired: [],
    doubts: [],
    taken: new Set([
      ...[...before.retired, ...before.objects, ...before.products].map(({ name }) => name),
      ...before.products.flatMap(({ name, occurrences }) =>
        occurrences.map((each) => `${name}.${each.name}`),
      ),
    ]),
  };
  const waiting = Map.groupBy(
    before.retired.flatMap(({ name, keys }) => keys.map((key) => ({ name, key }))),
    ({ key }) => key,
  );
  const returned = new Set<string>();

  /** Enters the outcome of one pairing. Things of one kind, such as a title, could be taken for each other. */
  function enter<Card>(
    pairing: Pick<Pairing<Card>, 'pairs' | 'olds' | 'news'>,
    facts: Record<'oldName' | 'newName' | 'kind', (card: Card) => string> &
      Record<'oldKeys' | 'newKeys', (card: Card) => string[]>,
  ): void {
    for (const [now, old] of pairing.pairs) match.pairs.set(facts.newName(now), facts.oldName(old));
    const gone = Map.groupBy(pairing.olds, facts.kind);
    for (const now of pairing.news) {
      const earlier =
        waiting.size === 0 || byName
          ? []
          : facts.newKeys(now).map((key) => waiting.get(key)?.filter(({ name }) => !returned.has(name)));
      const name = earlier.find((names) => names?.length === 1)?.[0]?.name;
      const candidates = gone.get(facts.kind(now))?.slice(0, 5).map(facts.oldName);
      const returning = byName ? facts.newName(now) : name;
      if (returning) returned.add(returning);
      if (returning) match.returns.set(facts.newName(now), returning);
      else if (candidates) match.doubts.push({ name: facts.newName(now), candidates });
    }
    for (const old of pairing.olds) {
      const keys = facts.oldKeys(old);
      if (keys.length > 0) match.retired.push({ name: facts.oldName(old), keys });
    }
  }
  const nameOf = ({ name }: { name: string }): string => name;

  const products = (byName ? pairByName : matchProducts)(before.products, after.products, areAnchored);
  const titleCounts = Map.groupBy([...before.products], ({ title }) => title);
  // A title alone brings a name back only if no namesake had it too.
  const oldKeys = (card: ProductCard): string[] =>
    productKeys(card).filter(
      (key) => titleCounts.get(card.title)?.length === 1 || key !== keyOf(card.id, card.title),
    );
  const parentsOf = (cards: ProductCard[]): Map<string, string> =>
    new Map(cards.flatMap(({ name, occurrences }) => occurrences.map(({ product }) => [product, name])));
  const [oldParents, newParents, isOld] = [
    parentsOf(before.products),
    parentsOf(after.products),
    new Set(before.products),
  ];
  enter(products, {
    oldName: nameOf,
    newName: nameOf,
    oldKeys,
    newKeys: productKeys,
    kind: (card) => {
      const parent = (isOld.has(card) ? oldParents : newParents).get(card.name);
      return `${card.title} ${isOld.has(card) || !parent ? parent : (match.pairs.get(parent) ?? `new ${parent}`)}`;
    },
  });

  const inherited = (name: string): string =>
    match.pairs.get(name) ?? match.returns.get(name) ?? `new ${name}`;
  const assemblies: [ProductCard | undefined, ProductCard | undefined][] = [
    ...after.products.map((now): [ProductCard | undefined, ProductCard] => [products.pairs.get(now), now]),
    ...products.olds.map((old): [ProductCard, undefined] => [old, undefined]),
  ];
  for (const [old, now] of assemblies) {
    const olds = Map.groupBy(old?.occurrences ?? [], ({ product }) => product);
    const news = Map.groupBy(now?.occurrences ?? [], ({ product }) => inherited(product));
    for (const product of new Set([...olds.keys(), ...news.keys()]))
      enter(
        (byName ? pairByName : matchOccurrences)(
          olds.get(product) ?? [],
          news.get(product) ?? [],
          areAnchored,
        ),
        {
          oldName: ({ name }) => `${old?.name}.${name}`,
          newName: ({ name }) => `${now?.name}.${name}`,
          oldKeys: (card) => occurrenceKeys(old?.name ?? '', product, card),
          newKeys: (card) => occurrenceKeys(inherited(now?.name ?? ''), product, card),
          kind: () => '',
        },
      );
  }

  const idCounts = Map.groupBy(before.objects, ({ globalId }) => globalId);
  const objects = (byName ? pairByName : matchObjects)(before.objects, after.objects);
  if (areAnchored) objects.byUnique(nameOf);
  const areIdsRenewed =
    [...objects.pairs].filter(([now, old]) => now.globalId !== old.globalId).length * 2 > objects.pairs.size;
  // A GlobalId of its own is a name that only the same object can claim, and needs no record.
  const ownsItsName = ({ name, globalId }: ObjectCard): boolean =>
    name === globalId && idCounts.get(globalId)?.length === 1;
  enter(objects, {
    oldName: nameOf,
    newName: nameOf,
    oldKeys: (card) => (ownsItsName(card) ? [] : objectKeys(card)),
    newKeys: objectKeys,
    kind: ({ type, title, globalId }) => (areIdsRenewed ? `${type} ${title}` : globalId),
  });

  match.retired = [...before.retired.filter(({ name }) => !returned.has(name)), ...match.retired];
  return match;
}

/** The names that a match gives to the nodes of the new export. */
export function namesFrom({ pairs, returns, taken }: Match, after: Inventory): KnownNames {
  const given = new Map<number, string>();
  for (const [name, node] of nodesByName(after)) {
    const inherited = pairs.get(name) ?? returns.get(name);
    if (inherited !== undefined) given.set(node, inherited);
  }
  return { given, taken };
}
