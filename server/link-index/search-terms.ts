import { is, partsOf } from '../../model/p21/value.ts';
import { pace } from '../../model/pace.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import type { SearchTerm } from '../../storage/catalog/search.ts';

/** The most anchors, and the most products, that are indexed for one file. */
const MOST_TERMS = 5000;
const LONGEST_TERM = 200;

export function folded(text: string): string {
  return text.normalize('NFKC').toLowerCase().replaceAll('\0', '').slice(0, LONGEST_TERM);
}

export async function searchTerms(path: string, opened: Fragment): Promise<SearchTerm[]> {
  const terms: SearchTerm[] = [];
  const add = (kind: SearchTerm['kind'], name: string, term = name): void => {
    terms.push({ kind, name: name.replaceAll('\0', '').slice(0, LONGEST_TERM), term: folded(term) });
  };
  add('path', path);
  let anchors = 0;
  for (const {
    entry: { name, item, tags },
  } of opened.entries.anchors.from(0)) {
    await pace();
    // A master file repeats the anchors of its fragments, which are found there.
    const isRepeated = is(item, 'uri') && item.uri.endsWith(`#${name.replace(/.*\./, '')}`);
    if (isRepeated && Object.keys(tags).length === 0 && name !== 'executable') continue;
    if (++anchors > MOST_TERMS) break;
    add('anchor', name);
    for (const [tag, value] of Object.entries(tags))
      if (typeof value !== 'object') add('tag', name, `${tag}:${value}`);
  }
  const data = await opened.data();
  for (const id of (await data.page(0, MOST_TERMS, 'PRODUCT')).ids) {
    await pace();
    const instance = await data.instance(id);
    const names =
      (instance &&
        partsOf(instance)
          .find(({ type }) => type === 'PRODUCT')
          ?.parameters.slice(0, 2)) ??
      [];
    for (const name of new Set(names)) if (typeof name === 'string' && name.trim()) add('product', name);
  }
  return terms;
}
