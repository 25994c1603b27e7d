import { visibleRepositories } from '../../../storage/catalog/repositories.ts';
import { filesMatching, termsMatching, type Wanted } from '../../../storage/catalog/search.ts';
import { isAnySearchDue } from '../../../storage/catalog/searched-heads.ts';
import type { ReadContext, ResolverContext } from '../../hosted/context.ts';
import { DefaultBranches } from '../../hosted/default-branches.ts';
import { COUNT } from '../../http/route.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import { folded } from '../../link-index/search-terms.ts';
import { route } from '../../route.ts';
import { wordsIn } from '../../work/models/part-words.ts';
import { PAGE, pageOf } from './page.ts';
import { findParts } from './parts.ts';
import { SEARCH_RESULTS, type SearchResults } from './responses.ts';

const MOST_WORDS = 8;
/** Punctuation parts a word into several, of which this many count in all. */
const MOST_PREFIXES = 16;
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
  context: ReadContext & Pick<ResolverContext, 'limits'>,
  { q, from = '0', partsFrom = '0' }: { q: string; from?: string; partsFrom?: string },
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
  const [{ catalog, caller }, branches, none] = [
    context,
    new DefaultBranches(context),
    { hits: [], next: null },
  ];
  const files =
    wanted.length === 0
      ? none
      : await pageOf(
          branches,
          Number(from),
          (offset, limit) => filesMatching(catalog, caller, wanted, offset, limit),
          async (file, at) => ({
            uri: holderUri(context.origin, { at, holder: file }),
            matches: await termsMatching(catalog, file.id, wanted, MATCHES_SHOWN),
          }),
        );
  // Only files have anchors, and a word with a colon may be a tag or a name such as `Wall:Exterior`.
  const asksForParts = context.limits.searchedParts > 0 && !wanted.some(({ kind }) => kind === 'anchor');
  const prefixes = asksForParts ? wanted.flatMap(({ term }) => wordsIn(term)).slice(0, MOST_PREFIXES) : [];
  // This is asked first, so that an answer without it has every part.
  const isIndexing = prefixes.length > 0 && (await isAnySearchDue(catalog, caller));
  const parts =
    prefixes.length === 0 ? none : await findParts(context, branches, prefixes, Number(partsFrom));
  return {
    repos,
    files: files.hits,
    next: files.next,
    parts: parts.hits,
    nextParts: parts.next,
    ...(isIndexing && { indexing: true }),
    ...(await branches.notice()),
  };
}

export const searchRoutes = [
  route(
    {
      id: 'search',
      method: 'get',
      path: '/search',
      summary:
        'Repositories, and the models, parts and IFC objects on default branches, by words, anchor:NAME and TAG:VALUE',
      input: {
        type: 'object',
        properties: { q: { type: 'string', maxLength: 500 }, from: COUNT, partsFrom: COUNT },
        required: ['q'],
      },
      responses: { 200: SEARCH_RESULTS },
    },
    (context, query) => context.inquiries.run(context, () => search(context, query)),
  ),
];
