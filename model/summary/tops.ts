/** Where to start reading a split model from the top down. */

import type { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import { importsIn } from './lone-fragment.ts';
import { forwardsOf, isFragmentName, type Master, masterAt, masterSummary } from './master.ts';
import { type SummaryKind, summarise } from './summarise.ts';

/**
 * The absolute addresses of the products' fragments that no assembly uses, as the master's anchors tell. For a
 * building they are those of the storeys and of the library.
 */
export async function topFragments(resolver: Resolver, master: Master): Promise<string[]> {
  return (await summarise(resolver, TOPS, master.uri, master)).map((file) => new URL(file, master.uri).href);
}

const TOPS: SummaryKind<string[]> = {
  name: 'tops',
  version: 1,
  async make(resolver, uri) {
    const summary = await masterSummary(resolver, (await masterAt(resolver, uri)) as Master);
    const products = new Set<string>();
    for (const { name, file } of forwardsOf(summary)) if (file === `${name}.stp`) products.add(file);
    const [used, unclear] = [new Set<string>(), new Set<string>()];
    for (const { name, file, anchor } of forwardsOf(summary)) {
      if (name === anchor) continue;
      // An occurrence is named after its component, but `a_b_1` may be of `a` or of `a_b`.
      const [only, rival] = [...anchor.matchAll(/_/g)]
        .map(({ index }) => `${anchor.slice(0, index)}.stp`)
        .filter((candidate) => products.has(candidate));
      if (only && !rival) used.add(only);
      else unclear.add(file);
    }
    for (const file of unclear)
      for (const address of importsIn(await resolver.open(new URL(file, uri).href)))
        if (/^(.+)\.stp#\1$/.test(address)) used.add(withoutFragment(address));
    return summary.files.filter(
      (file) => isFragmentName(file) && (file.endsWith('.ifc') || (products.has(file) && !used.has(file))),
    );
  },
};
