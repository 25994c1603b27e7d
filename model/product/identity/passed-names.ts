/** Finds products whose names have passed to other products, as when two parts swap names. */
import type { ProductCard } from './cards.ts';

type Key = (card: ProductCard) => string | undefined;

export interface PassedNames {
  /** Their geometry and their place both say which is which, against their names. */
  outvoted: Set<ProductCard>;
  /** Their geometry says one thing and their names another, and their place settles nothing. */
  undecided: Set<ProductCard>;
}

/**
 * A name has passed if its old geometry is found under another name, and its new geometry was that of another
 * product. A product that was merely edited has geometry that no other had.
 */
export function passedNames(
  olds: ProductCard[],
  news: ProductCard[],
  { labels, geometry, place }: { labels: Key[]; geometry: Key; place: Key },
): PassedNames {
  const [oldStrays, newStrays] = [strays(olds, news), strays(news, olds)];
  /** Those whose geometry the other side does not have under any of their labels. */
  function strays(cards: ProductCard[], others: ProductCard[]): ProductCard[] {
    const keysOf = (card: ProductCard): string[] => [
      ...labels.flatMap((label, at) => (label(card) ? `${at} ${geometry(card)} ${label(card)}` : [])),
      ...(card.uuid ? [card.uuid] : []),
    ];
    const known = new Set(others.flatMap(keysOf));
    return cards.filter((card) => geometry(card) && !keysOf(card).some((key) => known.has(key)));
  }
  const [oldShapes, newShapes] = [Map.groupBy(oldStrays, geometry), Map.groupBy(newStrays, geometry)];
  const inPlaceOf = (card: ProductCard, twins: ProductCard[]): ProductCard[] =>
    twins.filter((twin) => place(twin) === place(card));

  const found: PassedNames = { outvoted: new Set(), undecided: new Set() };
  for (const label of labels) {
    const [before, after] = [Map.groupBy(oldStrays, label), Map.groupBy(newStrays, label)];
    for (const [key, [now, namesake]] of after) {
      const [old, rival] = (key && before.get(key)) || [];
      if (!old || !now || namesake || rival) continue;
      const [heirs, sources] = [newShapes.get(geometry(old)), oldShapes.get(geometry(now))];
      if (!heirs || !sources) continue;
      const placed = [inPlaceOf(old, heirs), inPlaceOf(now, sources)];
      if (placed.every((twins) => twins.length === 1))
        for (const card of [old, now, ...placed.flat()]) found.outvoted.add(card);
      // A name that has stayed in its place has two things that speak for it.
      else if (place(old) !== place(now)) found.undecided.add(old).add(now);
    }
  }
  for (const card of found.outvoted) found.undecided.delete(card);
  return found;
}
