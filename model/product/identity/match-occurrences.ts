import { Pairing } from '../pairing.ts';
import { classify, type OccurrenceCard } from './cards.ts';

/** How many times nearer than any other an occurrence must be, to be the one that has moved. */
const LEAD = 2;
const MOST_CANDIDATES = 500;

/** Pairs the old and the new occurrences of one product in one assembly. */
export function matchOccurrences(
  olds: OccurrenceCard[],
  news: OccurrenceCard[],
  areAnchored: boolean,
): Pairing<OccurrenceCard> {
  const pairing = new Pairing(olds, news);
  if (olds.length === 1 && news.length === 1) pairing.inOrder(() => '');
  if (pairing.isDone) return pairing;
  const places = classify([...olds, ...news], ({ placement }) => ({ key: '', measures: placement }));
  const place = (card: OccurrenceCard): string => String(places.get(card));
  const isCount = ({ label }: OccurrenceCard): boolean => /^\d*$/.test(label);

  pairing.byUnique((card) => (isCount(card) ? undefined : card.label));
  pairing.byUnique((card) => (card.label ? `${card.label} ${place(card)}` : undefined));
  // A count such as `Bolt:2` may shift when a bolt is removed, so the place comes first.
  pairing.byUnique(place);
  pairing.byUnique((card) => `${card.id} ${place(card)}`);
  pairing.inOrder(place);
  pairing.byUnique(({ label }) => label || undefined);
  if (areAnchored) pairing.byUnique(({ name }) => name);
  // What is left has moved, if nothing was added or removed as well.
  if (olds.length !== news.length) return pairing;
  const hasSameIds =
    pairing.olds.length <= MOST_CANDIDATES &&
    pairing.olds.every(({ id }) => pairing.news.some((now) => now.id === id));
  pairing.byBestScore(
    () => (pairing.olds.length > MOST_CANDIDATES ? [] : pairing.olds),
    (old, now) => 1 / Math.hypot(...old.placement.map((value, at) => value - (now.placement[at] as number))),
    LEAD,
  );
  if (hasSameIds) pairing.byUnique(({ id }) => id);
  pairing.byUnique(() => '');
  return pairing;
}
