import { canonicalEncoding } from '../p21/strings.ts';

/** Git's own bound on a line of attributes. */
const LONGEST_LINE = 2048;

/** Gives the `.gitattributes` of the folder made of the first segments of a path. */
export type AttributesIn = (depth: number) => Promise<string | undefined>;

/** The value of a file's attribute. Deeper files and later lines win. Patterns take `*`, `?`, `[…]` and `**`. */
export async function gitAttribute(
  name: 'encoding' | 'filter',
  path: string[],
  attributesIn: AttributesIn,
): Promise<string | undefined> {
  for (let depth = path.length - 1; depth >= 0; depth--) {
    for (const line of ((await attributesIn(depth)) ?? '').split('\n').reverse()) {
      if (line.length > LONGEST_LINE || !line.includes(name)) continue;
      const [pattern = '', ...attributes] = line.trim().split(/\s+/);
      const setting = attributes.findLast((attribute) => attribute.replace(/^[-!]|=.*/g, '') === name);
      if (setting && !pattern.startsWith('#') && matchesPath(pattern, path.slice(depth)))
        return setting.split('=')[1];
    }
  }
  return undefined;
}

export async function gitEncoding(path: string[], attributesIn: AttributesIn): Promise<string | undefined> {
  return known(await gitAttribute('encoding', path, attributesIn));
}

/** With an unknown label the reader guesses, and its warning says so. */
function known(label: string | undefined): string | undefined {
  try {
    return label && canonicalEncoding(label);
  } catch {
    return undefined;
  }
}

function matchesPath(pattern: string, path: string[]): boolean {
  const segments = pattern.includes('/') ? pattern.replace(/^\//, '').split('/') : ['**', pattern];
  return matches(segments, path, '**', (segment, name) =>
    matches(segment.match(/\\.|\[\[:space:\]\]|\[[^\]]+\]|./gu) ?? [], [...name], '*', matchesCharacter),
  );
}

function matchesCharacter(token: string, character: string): boolean {
  // `git lfs track` writes these two for odd names.
  if (token === '[[:space:]]') return /\s/.test(character);
  if (token.startsWith('\\')) return token.slice(1) === character;
  if (!/^\[.+\]$/.test(token)) return token === '?' || token === character;
  const negated = /^\[[!^]/.test(token);
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gu)];
  return negated !== ranges.some(([, low = '', high = low]) => low <= character && character <= high);
}

/** Backtracks to the latest star only, so that no pattern takes exponential time as a regular expression could. */
function matches(
  tokens: string[],
  items: string[],
  star: string,
  same: (token: string, item: string) => boolean,
): boolean {
  let [token, item, starToken, starItem] = [0, 0, -1, 0];
  while (item < items.length) {
    const current = tokens[token];
    if (current === star) [starToken, starItem] = [token++, item];
    else if (current !== undefined && same(current, items[item] as string))
      [token, item] = [token + 1, item + 1];
    else if (starToken < 0) return false;
    else [token, item] = [starToken + 1, ++starItem];
  }
  return tokens.slice(token).every((rest) => rest === star);
}
