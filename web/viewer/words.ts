/** Orders texts as people do, so that "part 9" comes before "Part 10". */
export const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** Whether a text has each word of a filter somewhere, in any capitals. */
export function hasWords(text: string, filter: string): boolean {
  const lower = text.toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}
