import { hashOfText, hexOf } from '../graph/hash.ts';

const LONGEST = 60;

/** Windows keeps these for devices, whatever the extension. */
const DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/**
 * A name that is safe as a file name on every system and needs no escape in a URI: small ASCII letters,
 * digits, `-` and `_`. Where letters are lost, a hash of the text keeps different names apart.
 */
export function safeName(text: string, fallback: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ß', 'ss');
  const trimmed = (name: string): string => name.replace(/^[_-]+/, '').replace(/(?<![_-])[_-]+$/, '');
  const whole = trimmed(plain.replace(/[^a-z0-9-]+/g, '_'));
  const kept = trimmed(whole.slice(0, LONGEST));
  const name =
    kept === '' || /^\d+$/.test(kept) || DEVICES.test(kept) ? trimmed(`${fallback}_${kept}`) : kept;
  const lost = kept !== whole || /(?![a-z])\p{L}/u.test(plain);
  return lost ? `${name}_${hexOf(hashOfText(text.normalize())).slice(0, 6)}` : name;
}

/** What earlier revisions say about names. */
export interface KnownNames {
  /** By the node of a product's definition, of an occurrence or of an IFC object. */
  given: Map<number, string>;
  /** Names that nothing new may get. That of an occurrence is written `ASSEMBLY.NAME`. */
  taken: ReadonlySet<string>;
}

export const NO_NAMES: KnownNames = { given: new Map(), taken: new Set() };

/** Gives out each name once. Later claims get `-2`, `-3` and so on. */
export class Names {
  readonly #taken: Set<string>;
  readonly #lastSuffixes = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    this.#taken = new Set(reserved);
  }

  /** Also claims the name with each of these endings. */
  claim(wanted: string, endings: string[] = []): string {
    let [name, suffix] = [wanted, this.#lastSuffixes.get(wanted) ?? 1];
    while (this.#taken.has(name) || endings.some((ending) => this.#taken.has(name + ending)))
      name = `${wanted}-${++suffix}`;
    if (suffix > 1) this.#lastSuffixes.set(wanted, suffix);
    for (const ending of ['', ...endings]) this.#taken.add(name + ending);
    return name;
  }
}

/** Orders names by length, so that 9 comes before 10, and then by code unit, which no locale changes. */
export function compareNames(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : Number(a > b));
}
