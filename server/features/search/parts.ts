import { MASTER } from '../../../model/sources/source.ts';
import { partsMatching } from '../../../storage/catalog/part-search.ts';
import { folderOf, pathIn } from '../../commits/laid-out-folder.ts';
import type { ReadContext } from '../../hosted/context.ts';
import type { DefaultBranches } from '../../hosted/default-branches.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import { type Fact, wordsOfFact } from '../../work/models/part-words.ts';
import { pageOf } from './page.ts';
import type { SearchResults } from './responses.ts';

const MATCHES_SHOWN = 3;

/** A page of the parts and IFC objects that have a word which starts with each of `prefixes`. */
export function findParts(
  { catalog, caller, origin }: ReadContext,
  branches: DefaultBranches,
  prefixes: string[],
  from: number,
): Promise<{ hits: SearchResults['parts']; next: number | null }> {
  return pageOf(
    branches,
    from,
    (offset, limit) => partsMatching(catalog, caller, prefixes, offset, limit),
    async ({ path, name, title, type, facts, in_fragment }, at) => {
      const master = pathIn(folderOf(path), MASTER);
      const hasMaster = in_fragment && at.commit && (await at.objects.entryAt(at.commit, master.split('/')));
      const model = holderUri(origin, { at, holder: { path: hasMaster ? master : path } });
      return {
        uri: `${model}#${name}`,
        name,
        title,
        type,
        matches: factsMatching(JSON.parse(facts), prefixes),
      };
    },
  );
}

/** The first property that each of the words is in, and then further ones that any is in. */
function factsMatching(facts: Fact[], prefixes: string[]): SearchResults['parts'][number]['matches'] {
  const words = facts.map(wordsOfFact);
  const byPrefix = prefixes.map((prefix) =>
    facts.filter((_, at) => words[at]?.some((word) => word.startsWith(prefix))),
  );
  const firsts = new Set(byPrefix.flatMap((all) => all.slice(0, 1)));
  return [...new Set([...firsts, ...byPrefix.flat()])]
    .slice(0, Math.max(firsts.size, MATCHES_SHOWN))
    .map(([group, name, value]) => ({ group, name, value }));
}
