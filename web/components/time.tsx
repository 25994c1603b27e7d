const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Shows a date and time. It may be invalid, because a commit can claim any date at all. */
export function Time({ at }: { at: string }) {
  return <time dateTime={at}>{Number.isNaN(Date.parse(at)) ? at : FORMAT.format(new Date(at))}</time>;
}
