import type { FoundFeature, FoundPmi, PmiEntry } from '../../model/operations/tolerances.ts';

/** A line for each tolerance, dimension, datum, target and note. */
export function pmiLines({ tolerances, dimensions, datums, notes }: FoundPmi): string[] {
  const lines = [
    ...tolerances.map(lineOf),
    ...dimensions.map((dimension) => {
      const { text, feature, to } = dimension;
      if (!to) return lineOf(dimension);
      const from = ownerOf(dimension) === ownerOf(to) ? (feature ?? 'a feature') : placeOf(dimension);
      return `${text}: from ${from} to ${placeOf(to)}`;
    }),
    ...datums.flatMap((datum) => [datum, ...datum.targets]).map(lineOf),
    ...notes.map((note) => lineOf({ ...note, text: `note "${note.text.replace(/\s+/g, ' ')}"` })),
  ];
  return lines.length > 0 ? lines : ['No tolerance applies.'];
}

function lineOf(entry: PmiEntry): string {
  return `${entry.text}: on ${placeOf(entry)}`;
}

function placeOf(found: FoundFeature): string {
  return `${found.feature ?? 'a feature'} of ${ownerOf(found)}`;
}

function ownerOf({ product, occurrence }: FoundFeature): string {
  return occurrence?.join(' / ') ?? (product === null ? 'no product' : `every ${product}`);
}
