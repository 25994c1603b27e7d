/** Which anchors of many files name an instance of their own file, in little memory. */
import { is } from '../p21/value.ts';
import { pace } from '../pace.ts';
import type { Fragment } from '../resolve/fragment.ts';

/** A list of more characters than this is searched through a set. */
const LONG = 1000;
const SETS_KEPT = 8;

/** The names, each between line breaks. It holds only for a file without errors. */
export async function offersOf(fragment: Fragment): Promise<string> {
  const names = [''];
  for (const {
    entry: { name, item },
  } of fragment.entries.anchors.from(0)) {
    if (is(item, 'ref') && !fragment.reference(item.ref) && !name.includes('\n')) names.push(name);
    await pace();
  }
  return [...names, ''].join('\n');
}

export class Offers {
  readonly #byFile: Map<string, string>;
  /** Links into one file mostly come together, so only the latest sets are kept. */
  readonly #sets = new Map<string, Set<string>>();

  /** Takes what `offersOf` gives for each file. */
  constructor(byFile: Iterable<[file: string, offers: string]> = []) {
    this.#byFile = new Map(byFile);
  }

  add(file: string, offers: string): void {
    this.#byFile.set(file, offers);
  }

  hasFile(file: string): boolean {
    return this.#byFile.has(file);
  }

  has(file: string, anchor: string): boolean {
    const names = anchor === '' || anchor.includes('\n') ? '' : (this.#byFile.get(file) ?? '');
    if (names.length <= LONG) return names.includes(`\n${anchor}\n`);
    if (!this.#sets.has(file) && this.#sets.size === SETS_KEPT) this.#sets.clear();
    const set = this.#sets.get(file) ?? new Set(names.split('\n'));
    this.#sets.set(file, set);
    return set.has(anchor);
  }

  /** The same for `FILE#ANCHOR`. */
  hasAddress(address: string): boolean {
    const mark = address.indexOf('#');
    return this.has(address.slice(0, mark), address.slice(mark + 1));
  }
}
