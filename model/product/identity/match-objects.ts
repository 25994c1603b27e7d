/** Which IFC object of a new export is which of the old one. */
import { SPATIAL_STRUCTURE } from '../building.ts';
import { Pairing } from '../pairing.ts';
import { classify, type ObjectCard } from './cards.ts';

type Key = (card: ObjectCard) => string | undefined;

/** Whether one title has all the words of the other. */
function sharesWords(a: string, b: string): boolean {
  const [ours = [], theirs = []] = [a, b].map((title): string[] => title.match(/[\p{L}\p{N}]+/gu) ?? []);
  return ours.every((word) => theirs.includes(word)) || theirs.every((word) => ours.includes(word));
}

export function matchObjects(olds: ObjectCard[], news: ObjectCard[]): Pairing<ObjectCard> {
  const pairing = new Pairing(olds, news);
  pairing.byUnique(({ globalId }) => globalId || undefined);
  if (pairing.isDone) return pairing;

  const left = [...pairing.olds, ...pairing.news];
  const shapes = classify(left, ({ geometry }) => geometry);
  const places = classify(left, ({ placement }) => ({ key: '', measures: placement }));
  const byName = [olds, news].map((cards) => new Map(cards.map((card) => [card.name, card])));
  const isOld = new Set(olds);

  const id: Key = ({ globalId }) => globalId;
  const title: Key = (card) => card.title;
  const tag: Key = (card) => card.tag || undefined;
  const geometry: Key = (card) => String(shapes.get(card));
  const shaped: Key = (card) => (card.geometry.key ? '' : undefined);
  const place: Key = (card) => String(places.get(card));
  const holder: Key = (card) => {
    const whole = byName[isOld.has(card) ? 0 : 1]?.get(card.holder);
    return whole ? pairing.idOf(whole)?.toString() : '';
  };
  const users: Key = (card) => {
    const ids = card.users.map((name) =>
      pairing.idOf(byName[isOld.has(card) ? 0 : 1]?.get(name) as ObjectCard),
    );
    return ids.length === 0 || ids.includes(undefined) ? undefined : String(ids.sort());
  };
  const all =
    (...keys: Key[]): Key =>
    (card) => {
      const parts = keys.map((key) => key(card));
      return parts.includes(undefined) ? undefined : [card.type, ...parts].join('\0');
    };
  const unique =
    (...keys: Key[]) =>
    (): boolean =>
      pairing.byUnique(all(...keys));

  /** The only door may have been given quite another type, so the titles must have something in common too. */
  const byUsers = (): boolean => {
    const candidates = Map.groupBy(pairing.olds, all(users));
    candidates.delete(undefined);
    return pairing.byBestScore(
      (now) => candidates.get(all(users)(now)) ?? [],
      // Two empty openings in one wall are told apart by nothing but where they are.
      (old, now) =>
        Number(sharesWords(old.title, now.title) && (old.users.length > 1 || place(old) === place(now))),
    );
  };

  // Where most ids have stayed, a new id means a new object, unless nothing else about it is new.
  const areIdsRenewed = pairing.pairs.size * 2 < Math.min(olds.length, news.length);
  const rounds = [
    // A GlobalId that is repeated or empty.
    unique(id, title, geometry, place),
    unique(id, tag),
    unique(id, title),
    unique(id, geometry, place),
    unique(id, place),
    () => pairing.inOrder(all(id, title, geometry, place, holder)),
    // A GlobalId that is new.
    unique(tag, title),
    unique(title, geometry, place, holder),
    byUsers,
    ...(areIdsRenewed
      ? [
          unique(tag),
          unique(title, geometry, place),
          () => pairing.inOrder(all(title, geometry, place, holder)),
          unique(shaped, geometry, place),
          () => pairing.byUnique(({ type, title }) => `${type} ${title}`, { amongAll: true }),
          unique(title, place, holder),
          unique(shaped, title, geometry, holder),
          unique((card) => (SPATIAL_STRUCTURE.test(card.type) ? '' : undefined), place, holder),
        ]
      : []),
  ];
  while (!pairing.isDone && rounds.some((round) => round()));
  return pairing;
}
