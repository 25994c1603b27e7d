/** Finds out, from summaries, that an audit would have nothing to say of a split model. */
import { noneOnFailure } from '../failure.ts';
import type { Anchor, Entity } from '../p21/value.ts';
import { claimsRelease } from '../release/standing.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { eachListed, listedModel } from '../summary/census.ts';
import { isPlain } from '../summary/facts.ts';
import { importsIn } from '../summary/lone-fragment.ts';
import { allForwards, bodyOf, masterAt } from '../summary/master.ts';
import { Offers, offersOf } from '../summary/offers.ts';
import { remember, type SummaryKind, summarise } from '../summary/summarise.ts';

/** All of a fragment that an audit looks at, if that is no more than its links. */
type Links = { anchors: string; imports: string } | undefined;

const LINKS: SummaryKind<Links> = {
  name: 'links',
  version: 1,
  isSwept: true,
  make: async (resolver, uri) => linksOf(await resolver.open(uri)),
};

/**
 * Gives the names of a split model's fragments if all of them and the master are readable, all their links resolve,
 * and none has a pin, a signature, a script or a release to check. It holds only the names of their anchors in memory.
 */
export async function soundFragments(resolver: Resolver, uri: string): Promise<string[] | undefined> {
  const master = await masterAt(resolver, uri);
  const model = master && (await listedModel(resolver, master));
  if (!model) return undefined;
  const { summary, listing } = model;
  const parts = ['sound', LINKS.version, model.master.key, ...listing.groups.map(({ key }) => key)];
  const isSound = await remember(resolver, listing.scope, parts, async () => {
    const own = isQuiet(summary) && (await linksOf(await bodyOf(resolver, summary)));
    if (!own) return false;
    const [anchors, imports] = [new Map<string, string>(), [own.imports]];
    for (const group of listing.groups)
      for (const [file, links] of await eachListed(model, group, (version) =>
        summarise(resolver, LINKS, version.uri, version),
      )) {
        if (!links) return false;
        anchors.set(file, links.anchors);
        imports.push(links.imports);
      }
    const [offers, forwards] = [new Offers(anchors), allForwards(summary)];
    return (
      summary.files.every((file) => offers.hasFile(file)) &&
      imports.every(
        (list) => list === '' || list.split(' ').every((address) => offers.hasAddress(address)),
      ) &&
      forwards !== undefined &&
      Iterator.from(forwards).every(({ file, anchor }) => offers.has(file, anchor))
    );
  }).catch(noneOnFailure);
  return isSound ? summary.files : undefined;
}

async function linksOf(fragment: Fragment): Promise<Links> {
  if (
    !(await isPlain(fragment)) ||
    !isQuiet(fragment.interface) ||
    (await fragment.data()).signatures.length > 0
  )
    return undefined;
  return { anchors: await offersOf(fragment), imports: importsIn(fragment).join(' ') };
}

/** Scripts, releases and the records of linkers are all header entities whose names start with `!`. */
function isQuiet({ header, anchors }: { header: Entity[]; anchors: Anchor[] }): boolean {
  return header.every(({ type }) => !type.startsWith('!') || type === '!RETIRED') && !claimsRelease(anchors);
}
