/** Which product of a new export is which of the old one. Each round takes weaker evidence than the one before. */
import { hashOfText, hexOf } from '../../graph/hash.ts';
import { Pairing } from '../pairing.ts';
import { TRANSLATOR_NAME } from '../sameness/noise.ts';
import { classify, type Likeness, type OccurrenceCard, type ProductCard } from './cards.ts';
import { agreement } from './likeness.ts';
import { passedNames } from './passed-names.ts';

/** What CAD systems call a thing that nobody has named, perhaps with a count that changes between exports. */
const NAMELESS =
  /^(|(.*[\W_])?(part|body|solid|shell|component|compound|shape|feature|unnamed|product)[\W_]*\d+|solid|shell|compound|body|part|unnamed|none)$/i;
/** As in `bracket v12`, `bracket_rev-B` and `bracket (2)`. */
const VERSION = /([\s_-]+(v|ver|version|rev|revision)[\s._-]*(\d+(\.\d+)*|[a-z])|\s*\(\d+\))$/i;
/** The share of vertices that a renamed and edited part must keep, and its lead over any rival. */
export const LEAST_AGREEMENT = 0.4;
const LEAD = 1.5;
/** More candidates than this are not compared each with each. */
const MOST_CANDIDATES = 500;

const plain = (text: string): string => text.replace(TRANSLATOR_NAME, '').trim();

export function isNameless({ title }: { title: string }): boolean {
  return NAMELESS.test(plain(title));
}

type Key = (card: ProductCard) => string | undefined;

/** A key made of several, which is undefined if any of them is. */
function all(...keys: Key[]): Key {
  return (card) => {
    const parts = keys.map((key) => key(card));
    return parts.includes(undefined) ? undefined : parts.join('\0');
  };
}

export function matchProducts(
  olds: ProductCard[],
  news: ProductCard[],
  areAnchored: boolean,
): Pairing<ProductCard> {
  const trees = [new Tree(olds), new Tree(news)];
  const isOld = new Set(olds);
  const treeOf = (card: ProductCard): Tree => trees[isOld.has(card) ? 0 : 1] as Tree;
  const cards = [...olds, ...news];
  const shapes = classify(cards, (card) => treeOf(card).likenessOf(card));
  const placements = classify(
    cards.flatMap(({ occurrences }) => occurrences),
    ({ placement }) => ({ key: '', measures: placement }),
  );
  const sorted = (numbers: Iterable<number>): string => String([...numbers].sort((a, b) => a - b));

  const name: Key = ({ id, title }) => `${plain(id)}\0${plain(title)}`;
  const named: Key = (card) => (isNameless(card) ? undefined : '');
  const nameless: Key = (card) => (isNameless(card) ? '' : undefined);
  const geometry: Key = (card) => (treeOf(card).likenessOf(card).key ? String(shapes.get(card)) : undefined);
  const place: Key = (card) =>
    sorted(
      treeOf(card)
        .usesOf(card)
        .map(({ occurrence }) => placements.get(occurrence) as number),
    );
  const labels = [
    all(named, name),
    all(named, ({ id }) => (NAMELESS.test(plain(id)) || /^\d{1,3}$/.test(id) ? undefined : id)),
    all(named, ({ title }) => title),
    all(named, ({ title }) => title.replace(VERSION, '').toLowerCase()),
  ];
  const { outvoted, undecided } = passedNames(olds, news, { labels, geometry, place });
  const decided = (side: ProductCard[]): ProductCard[] => side.filter((card) => !undecided.has(card));
  const pairing = new Pairing(decided(olds), decided(news));
  const parents: Key = (card) => {
    const uses = treeOf(card).usesOf(card);
    const ids = new Set(uses.flatMap(({ parent }) => pairing.idOf(parent) ?? []));
    return ids.size > 0 || uses.length === 0 ? sorted(ids) : undefined;
  };
  const unique =
    (...keys: Key[]) =>
    (): boolean =>
      pairing.byUnique(all(...keys), { amongAll: true });

  /** Among the unpaired products of the same assemblies, by the vertices that they have in common. */
  const similar = (only: Key) => (): boolean => {
    const siblings = Map.groupBy(pairing.olds, all(parents, only));
    return pairing.byBestScore(
      (now) => {
        const key = all(parents, only)(now);
        const group = key === undefined ? [] : (siblings.get(key) ?? []);
        return group.length > MOST_CANDIDATES ? [] : group;
      },
      (old, now) => {
        const share = agreement(old.sample, now.sample);
        return share >= LEAST_AGREEMENT ? share + 0.3 * Number(name(old) === name(now)) : 0;
      },
      LEAD,
    );
  };

  /** An assembly that has been renamed still holds most of its components. */
  const byComponents = (): boolean => {
    const componentsOf = (card: ProductCard): Set<number | undefined> =>
      new Set(
        treeOf(card)
          .childrenOf(card)
          .map((child) => pairing.idOf(child)),
      );
    return pairing.byBestScore(
      (now) =>
        treeOf(now)
          .childrenOf(now)
          .flatMap((child) => {
            const old = pairing.pairs.get(child);
            return old
              ? treeOf(old)
                  .usesOf(old)
                  .map(({ parent }) => parent)
              : [];
          }),
      (old, now) => {
        const [before, after] = [componentsOf(old), componentsOf(now)];
        const shared = [...after].filter((id) => id !== undefined && before.has(id)).length;
        const areRoots = parents(old) === '' && parents(now) === '';
        const most = Math.max(...[old, now].map((card) => treeOf(card).childrenOf(card).length));
        // Two wrappers of one body are different parts, as are a resistor and an inductor of one size.
        const isWrapper = most === 1 && !areRoots && name(old) !== name(now) && place(old) !== place(now);
        return !isWrapper && (areRoots || shared * 2 > most) ? shared / most + Number(areRoots) : 0;
      },
    );
  };

  /**
   * A first split makes anchors from titles, so an anchor that has outlasted its title was handed down. It has not
   * passed to another product if the anchors of its occurrences have stayed with it, and what it names is new.
   */
  const byKeptAnchor = (): boolean => {
    const oldTitles = new Map(olds.map((card) => [card.name, plain(card.title)]));
    const known = new Set(olds.map((card) => `${name(card)} ${geometry(card)}`));
    const retitled = new Set(
      news
        .filter((card) => oldTitles.get(card.name) !== plain(card.title))
        .filter((card) => !known.has(`${name(card)} ${geometry(card)}`))
        .map((card) => card.name),
    );
    return pairing.byUnique((card) => {
      if (!retitled.has(card.name)) return undefined;
      const uses = treeOf(card).usesOf(card);
      return `${card.name} ${uses.map(({ parent, occurrence }) => `${parent.name}.${occurrence.name}`).sort()}`;
    });
  };

  const rounds = [
    unique(({ uuid }) => uuid || undefined),
    ...(areAnchored ? [byKeptAnchor] : []),
    unique(named, name, geometry),
    unique((card) => (outvoted.has(card) ? '' : undefined), geometry, place),
    ...labels.map((label) => unique(label)),
    // Namesakes, and products whose names are mere counts.
    unique(name, geometry, parents),
    unique(name, geometry, parents, place),
    unique(nameless, geometry, parents, place),
    unique(name, geometry),
    unique(name, geometry, place),
    () => pairing.inOrder(all(name, geometry, parents, place, ({ content }) => content)),
    () => pairing.inOrder(all(name, geometry, parents, place)),
    unique(nameless, geometry, parents),
    similar(nameless),
    unique(name, parents),
    unique(name, parents, (card) => (geometry(card) === undefined ? '' : undefined)),
    unique(name, parents, place),
    // Renamed products.
    byComponents,
    unique(geometry, parents, place),
    unique(geometry, place),
    unique(geometry, parents),
    similar(() => ''),
    () => pairing.byUnique(all(name, parents, place)),
  ];
  // Any pair may make a stronger kind of evidence tell, so after each success the rounds start again.
  while (!pairing.isDone && rounds.some((round) => round()));
  for (const card of undecided) (isOld.has(card) ? pairing.olds : pairing.news).push(card);
  // What has kept its anchor, and has not been found under another, is itself however much it has changed.
  if (areAnchored) pairing.byUnique((card) => card.name);
  return pairing;
}

/** The assemblies of one model. */
class Tree {
  readonly #byName: Map<string, ProductCard>;
  readonly #uses = new Map<string, { parent: ProductCard; occurrence: OccurrenceCard }[]>();
  readonly #likenesses = new Map<ProductCard, Likeness>();

  /** Components come before their assemblies. */
  constructor(cards: ProductCard[]) {
    this.#byName = new Map(cards.map((card) => [card.name, card]));
    for (const parent of cards) {
      for (const occurrence of parent.occurrences)
        if (!this.#uses.get(occurrence.product)?.push({ parent, occurrence }))
          this.#uses.set(occurrence.product, [{ parent, occurrence }]);
      this.#likenesses.set(
        parent,
        parent.occurrences.length > 0 ? this.#assemblyLikeness(parent) : parent.geometry,
      );
    }
  }

  usesOf({ name }: ProductCard): { parent: ProductCard; occurrence: OccurrenceCard }[] {
    return this.#uses.get(name) ?? [];
  }

  childrenOf({ occurrences }: ProductCard): ProductCard[] {
    return [...new Set(occurrences.flatMap(({ product }) => this.#byName.get(product) ?? []))];
  }

  /** That of an assembly covers its components and where they are. */
  likenessOf(card: ProductCard): Likeness {
    return this.#likenesses.get(card) ?? { key: '', measures: [] };
  }

  #assemblyLikeness({ geometry, occurrences }: ProductCard): Likeness {
    const total = (numbers: number[]): number =>
      numbers.reduce((sum, number, at) => sum + number / (at + 1), 0);
    const children = occurrences.map(({ product }) =>
      this.likenessOf(this.#byName.get(product) as ProductCard),
    );
    const keys = [geometry, ...children].map(({ key }) => key).sort();
    const meanOf = (lists: number[][]): number =>
      lists.reduce((sum, list) => sum + total(list), 0) / lists.length;
    return {
      key: keys.some(Boolean) ? hexOf(hashOfText(String(keys))) : '',
      measures: [
        total(geometry.measures),
        meanOf(children.map(({ measures }) => measures)),
        meanOf(occurrences.map(({ placement }) => placement)),
      ],
    };
  }
}
