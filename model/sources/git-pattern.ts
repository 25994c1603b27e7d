/** The patterns of gitattributes(5). Git matches bytes, so patterns and paths are strings of one character per byte. */

const ANY_RUN = Symbol('any number of items');
type Step = typeof ANY_RUN | ((item: string) => boolean);

const anyOne: Step = () => true;

const CLASSES = new Map(
  Object.entries({
    alnum: /[0-9A-Za-z]/,
    alpha: /[A-Za-z]/,
    blank: /[ \t]/,
    cntrl: /[^ -~\x80-\xff]/,
    digit: /[0-9]/,
    graph: /[!-~]/,
    lower: /[a-z]/,
    print: /[ -~]/,
    punct: /[!-/:-@[-`{-~]/,
    space: /[ \t\r\n]/,
    upper: /[A-Z]/,
    xdigit: /[0-9A-Fa-f]/,
  }),
);

/** Gives a test for a file's path from the pattern's folder. A malformed pattern matches nothing. */
export function gitPattern(pattern: string): (path: string[]) => boolean {
  const segments = segmentsOf(pattern.replace(/^\//, ''));
  if (!segments) return () => false;
  const steps = segments.flatMap(({ steps, endsInSlash }): Step[] => {
    if (steps.length < 2 || steps.some((step) => step !== ANY_RUN)) return [(name) => matches(steps, name)];
    return endsInSlash ? [ANY_RUN] : [anyOne, ANY_RUN];
  });
  return pattern.includes('/') ? (path) => matches(steps, path) : (path) => matches(steps, path.slice(-1));
}

function segmentsOf(pattern: string): { steps: Step[]; endsInSlash: boolean }[] | undefined {
  const segments = [];
  let steps: Step[] = [];
  for (let at = 0; at < pattern.length; at++) {
    const written = pattern[at];
    const literal = written === '\\' ? pattern[++at] : written;
    if (literal === '/') {
      segments.push({ steps, endsInSlash: written === '/' });
      steps = [];
    } else if (written === '[') {
      const set = setAt(pattern, at + 1);
      if (!set) return undefined;
      steps.push(set.has);
      at = set.end;
    } else if (written === '*') steps.push(ANY_RUN);
    else steps.push(written === '?' ? anyOne : (byte) => byte === literal);
  }
  return [...segments, { steps, endsInSlash: false }];
}

/** Reads what follows a `[`. `end` is the place of the closing bracket. */
function setAt(pattern: string, start: number): { has(byte: string): boolean; end: number } | undefined {
  const negated = pattern[start] === '!' || pattern[start] === '^';
  const first = start + Number(negated);
  const member = /\[:([^\]]*):\]|(\\.|[^\\])(?:-(\\.|[^\\\]]))?/sy;
  const members: ((byte: string) => boolean)[] = [];
  member.lastIndex = first;
  // A `]` that comes first in a set is a member of the set, and does not close it.
  while (member.lastIndex === first || pattern[member.lastIndex] !== ']') {
    const found = member.exec(pattern);
    if (!found) return undefined;
    const [, name, from = '', to = from] = found;
    const [low, high, named] = [from.slice(-1), to.slice(-1), CLASSES.get(name ?? '')];
    if (name !== undefined && !named) return undefined;
    members.push(named ? (byte) => named.test(byte) : (byte) => byte === low || (low < byte && byte <= high));
  }
  return { has: (byte) => negated !== members.some((has) => has(byte)), end: member.lastIndex };
}

/** Backtracks to the latest run only, so that no pattern takes exponential time as a regular expression could. */
function matches(steps: Step[], items: string | string[]): boolean {
  let [step, item, runStep, runItem] = [0, 0, -1, 0];
  while (item < items.length) {
    const current = steps[step];
    if (current === ANY_RUN) {
      runStep = step++;
      runItem = item;
    } else if (current?.(items[item] as string)) {
      step++;
      item++;
    } else if (runStep < 0) return false;
    else {
      step = runStep + 1;
      item = ++runItem;
    }
  }
  return steps.slice(step).every((rest) => rest === ANY_RUN);
}
