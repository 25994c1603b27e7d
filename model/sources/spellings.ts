/**
 * Finds a file whose name is spelled otherwise than its address. Windows and macOS ignore capitals, and macOS
 * stores an accent apart from its letter, so a model that worked there may name its parts in any such form.
 */
import { Failure } from '../failure.ts';
import { percentDecoded } from '../p21/tokens.ts';
import { encodedPath } from './address.ts';
import type { Source } from './source.ts';

/** Names that such a system would take for one have the same result. */
export function folded(name: string): string {
  return name.normalize().toLowerCase();
}

/** Use one per operation: it keeps the names in each folder that it has listed. */
export class Spellings {
  readonly #source: Source;
  readonly #folders = new Map<string, Promise<Map<string, string[]> | undefined>>();

  constructor(source: Source) {
    this.#source = source;
  }

  /** The other ways to spell a relative address that are worth trying. Throws if two files fit equally well. */
  async of(address: string, base: string): Promise<string[]> {
    let found = '';
    for (const step of address.split('/').map(percentDecoded)) {
      if (step === '..') {
        found += '../';
        continue;
      }
      const folder = new URL(`./${found}`, base);
      const names = await this.#namesIn(folder);
      if (!names) return usualSpellings(address);
      const name = bestFit(step, names.get(folded(step)) ?? [], folder);
      if (name === undefined) return [];
      found += `${encodedPath(name)}/`;
    }
    return [found.slice(0, -1)];
  }

  #namesIn(folder: URL): Promise<Map<string, string[]> | undefined> {
    const list = async (): Promise<Map<string, string[]> | undefined> => {
      const names = await this.#source.list?.(folder);
      return names && Map.groupBy(names, folded);
    };
    const names = this.#folders.get(folder.href) ?? list();
    this.#folders.set(folder.href, names);
    return names;
  }
}

function bestFit(wanted: string, alike: string[], folder: URL): string | undefined {
  if (alike.includes(wanted)) return wanted;
  const sameCapitals = alike.filter((name) => name.normalize() === wanted.normalize());
  const [only, rival] = sameCapitals.length > 0 ? sameCapitals : alike;
  if (rival === undefined) return only;
  throw new Failure(
    'refused',
    `${folder.href} has both ${only} and ${rival}. Rename the right one to ${wanted}.`,
  );
}

/** For a source that cannot list its folders, such as a web host. */
function usualSpellings(address: string): string[] {
  const path = percentDecoded(address);
  const inOtherCapitals = [
    path.replace(/[^/]+$/, (name) => name.toLowerCase()),
    path.replace(/\w+$/, (ending) => ending.toLowerCase()),
    path.replace(/\w+$/, (ending) => ending.toUpperCase()),
    path.replace(/[^/]+$/, (name) => name.toUpperCase()),
  ];
  return [...new Set([path.normalize('NFC'), path.normalize('NFD'), ...inOtherCapitals])].map(encodedPath);
}
