import { visibleRepositories } from '../../../storage/catalog/repositories.ts';
import { filesMatching, termsMatching, type Wanted } from '../../../storage/catalog/search.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import { COUNT } from '../../http/route.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import { folded } from '../../link-index/search-terms.ts';
import { route } from '../../route.ts';
import { SEARCH_RESULTS, type SearchResults } from './responses.ts';

const PAGE = 20;
/** The files that are fetched at a time. Some of them may be on no default branch. */
const CANDIDATES = 10 * PAGE;
const MOST_WORDS = 8;
const MATCHES_SHOWN = 8;

/** `anchor:NAME` asks for an anchor, any other `TAG:VALUE` for a tag. Quotes keep words together. */
function wantedBy(query: string): Wanted[] {
  const words = (query.match(/(?:"[^"]*"|[^\s"])+/g) ?? [])
    .map((word) => folded(word.replaceAll('"', '')))
    .filter(Boolean);
  return words.slice(0, MOST_WORDS).map((term) => {
    if (term.startsWith('anchor:')) return { kind: 'anchor', term: term.slice('anchor:'.length) };
    return /^\w+:./.test(term) ? { kind: 'tag', term } : { term };
  });
}

async function search(
  context: ReadContext,
  { q, from = '0' }: { q: string; from?: string },
): Promise<SearchResults> {
  await context.indexed();
  const wanted = wantedBy(q);
  const visible = await visibleRepositories(context.catalog, context.caller);
  const named = visible.filter(({ owner, name }) =>
    wanted.every(({ kind, term }) => !kind && folded(`${owner}/${name}`).includes(term)),
  );
  const repos =
    from === '0'
      ? named.slice(0, PAGE).map(({ owner, name, public: isPublic }) => ({ owner, name, public: isPublic }))
      : [];
  const [files, branches] = [[] as SearchResults['files'], new DefaultBranches(context)];
  for (let offset = Number(from); wanted.length > 0 && visible.length > 0; ) {
    const candidates = await filesMatching(context.catalog, context.caller, wanted, offset, CANDIDATES);
    for (const file of candidates) {
      const at = await branches.holding(file);
      if (at) {
        if (files.length === PAGE) return { repos, files, next: offset, ...(await branches.notice()) };
        files.push({
          uri: holderUri(context.origin, { at, holder: file }),
          matches: await termsMatching(context.catalog, file.id, wanted, MATCHES_SHOWN),
        });
      }
      offset++;
    }
    if (candidates.length < CANDIDATES) break;
  }
  return { repos, files, next: null, ...(await branches.notice()) };
}

export const searchRoutes = [
  route(
    {
      id: 'search',
      method: 'get',
      path: '/search',
      summary: 'Repositories, and models on default branches, by words, anchor:NAME and TAG:VALUE',
      input: {
        type: 'object',
        properties: { q: { type: 'string', maxLength: 500 }, from: COUNT },
        required: ['q'],
      },
      responses: { 200: SEARCH_RESULTS },
    },
    (context, query) => context.inquiries.run(context, () => search(context, query)),
  ),
];
