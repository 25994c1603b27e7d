/**
 * The marks at the end of a name that tell one export of a model from the next. A bare number is none, and nor is a
 * letter with a number, since `bolt-2` and `bolt_M8` are other parts than `bolt-1` and `bolt_M6`.
 */
const MARKS = [
  /[-_. ]+(v|ver|version|rev|revision)[-_. ]?\d+([._]\d+)*$/i,
  /[-_. ]+(rev|Rev|REV|[Rr]evision)([-_. ][A-Za-z]|[A-Z])\d*$/,
  /[-_. ]+20\d\d([-_.]?)(0[1-9]|1[0-2])\1(0[1-9]|[12]\d|3[01])$/,
  // Browsers add this to the name of a second download.
  / ?\(\d+\)$/,
];

/** Takes a name without its ending. */
export function withoutVersion(name: string): string {
  const mark = MARKS.find((each) => name.search(each) > 0);
  return mark ? withoutVersion(name.replace(mark, '')) : name;
}
