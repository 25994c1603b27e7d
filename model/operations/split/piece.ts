/** Splitting one part of a model over the whole would delete the rest, so it is refused. */
import { Failure } from '../../failure.ts';
import { description } from '../../p21/header.ts';
import { STOREY_OR_PART } from '../../product/building.ts';
import type { Cards } from '../../product/identity/cards.ts';
import { agreement } from '../../product/identity/likeness.ts';
import type { Match } from '../../product/identity/match.ts';
import { LEAST_AGREEMENT } from '../../product/identity/match-products.ts';
import type { Fragment } from '../../resolve/fragment.ts';

/** Starts a line of FILE_DESCRIPTION in a file that `checkout` wrote. The anchor follows. */
export const CHECKED_OUT = 'Checked out by Anchorage: ';

export function refusePiece(file: Fragment, before: Cards, after: Cards, match: Match): void {
  const stated = description(file.interface)
    .find((line) => line.startsWith(CHECKED_OUT))
    ?.slice(CHECKED_OUT.length);
  const isSmaller =
    after.products.length + after.objects.length < before.products.length + before.objects.length;
  const name =
    isSmaller &&
    (componentIn(before, after, match) ??
      storeyIn(before, after, match) ??
      (match.taken.has(stated ?? '') && stated));
  if (name)
    throw new Failure(
      'piece-of-model',
      `${file.uri} holds only <${name}> of the model in the folder, so the rest would be deleted. Put it back with anchorage checkin FILE FOLDER#${name}. If it is the whole model now, use --replace.`,
    );
}

function componentIn(before: Cards, after: Cards, { pairs }: Match): string | undefined {
  const componentsOf = ({ products }: Cards): Set<string> =>
    new Set(products.flatMap(({ occurrences }) => occurrences.map(({ product }) => product)));
  const [olds, news] = [componentsOf(before), componentsOf(after)];
  const [top, rival] = after.products.filter(({ name }) => !news.has(name));
  if (!top || rival) return undefined;
  const paired = pairs.get(top.name);
  if (paired !== undefined) return olds.has(paired) ? paired : undefined;
  return before.products.find(
    ({ name, title, sample }) =>
      olds.has(name) && (title === top.title || agreement(sample, top.sample) >= LEAST_AGREEMENT),
  )?.name;
}

function storeyIn(before: Cards, after: Cards, { pairs }: Match): string | undefined {
  const [olds = [], [storey, second] = []] = [before, after].map(({ objects }) => {
    // A facility part comes with the larger parts that hold it, so only the innermost count.
    const all = objects.filter(({ type }) => STOREY_OR_PART.test(type));
    const holders = new Set(all.map(({ holder }) => holder));
    return all.filter(({ name }) => !holders.has(name));
  });
  return storey && !second && olds.length > 1 ? pairs.get(storey.name) : undefined;
}
