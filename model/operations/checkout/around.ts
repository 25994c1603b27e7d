/** Finds the fragments that a piece of a split model needs, from the master and from their own links alone. */
import { noneOnFailure } from '../../failure.ts';
import { schemas } from '../../p21/header.ts';
import { isBuilding, STOREY_OR_PART } from '../../product/building.ts';
import { freeLists } from '../../product/sameness/lists.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { JOINED } from '../../resolve/joined-lists.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import { type Extract, extractOf } from '../../summary/extract.ts';
import { importsIn, LIBRARY, loadAlone } from '../../summary/lone-fragment.ts';
import {
  bodyOf,
  forwardOf,
  type Master,
  type MasterSummary,
  masterAt,
  masterSummary,
} from '../../summary/master.ts';
import { sharingOf } from '../../summary/sharing.ts';
import { withSurroundings } from '../../summary/surroundings.ts';
import { MADE_UP_ANCHOR } from '../split/division.ts';
import { COMPANION } from './gather.ts';
import { anchorOf } from './subject.ts';

export interface Around {
  master: Master;
  summary: MasterSummary;
  /** The fragments that the piece lies in. */
  own: Set<string>;
  extract: Extract;
}

/**
 * `target` is a master or its folder, with an anchor. Gives undefined if only the whole model will do. With `alone`, the
 * piece must be of a building, and no other storey is taken in to show what it shares.
 */
export async function around(
  resolver: Resolver,
  target: string,
  { alone = false } = {},
): Promise<Around | undefined> {
  const master = await masterAt(resolver, target);
  const address = master && (await forwardOf(resolver, master, anchorOf(target)));
  if (!master || !address) return undefined;
  const [summary, file] = [await masterSummary(resolver, master), lastSegment(address)];
  if (alone && !file.endsWith('.ifc')) return undefined;
  const { places, bonds } = sharingOf(summary);
  // What the library holds, such as the building, may have members in any storey.
  let isPlain = summary.isPlain && file !== LIBRARY;

  async function importsOf(name: string): Promise<string[]> {
    const fragment = places.has(name)
      ? await resolver.open(new URL(name, master?.uri).href).catch(noneOnFailure)
      : undefined;
    isPlain &&= fragment !== undefined && hasSplitMark(fragment.interface.header);
    return isPlain && fragment ? importsIn(fragment) : [];
  }

  const own = new Set([file]);
  // A set's iterator also visits what is added on the way.
  for (const name of file.endsWith('.stp') ? own : [])
    for (const used of await importsOf(name)) own.add(withoutFragment(used));
  const files = await withSurroundings(own, { importsOf, bonds: alone ? [] : [bonds], files: summary.files });
  if (!files || !isPlain || (await mayLieElsewhereToo(resolver, master, summary, own, address)))
    return undefined;
  return { master, summary, own, extract: extractOf({ master, summary }, files) };
}

/**
 * Whether something of the piece may be written outside its fragments. That is so for a list that was not divided, as
 * none was in early releases, and for a window of one storey in a wall of another.
 */
async function mayLieElsewhereToo(
  resolver: Resolver,
  master: Master,
  summary: MasterSummary,
  own: Set<string>,
  head: string,
): Promise<boolean> {
  const { graph, stubs } = await loadAlone(resolver, [await bodyOf(resolver, summary)]);
  const isApart = (node: number): boolean => {
    const file = withoutFragment(stubs.get(node) ?? LIBRARY);
    return file !== LIBRARY && !own.has(file);
  };
  if (graph.nodesOf(COMPANION).length > 0 || !freeLists(graph).every(({ members }) => members.every(isApart)))
    return true;
  if (graph.nodesOf(/^IFCRELFILLSELEMENT$/).length > 0) {
    const found = await resolver.resolve(head);
    return !('type' in found && STOREY_OR_PART.test(found.type));
  }
  if (isBuilding(schemas(summary))) return false;
  // An assembly may hold such a list too. Its members then have anchors that nothing in the piece needs.
  const fragments = await Promise.all([...own].map((file) => resolver.open(new URL(file, master.uri).href)));
  const used = new Set(fragments.flatMap(importsIn));
  const isUsedOutside = ({ uri, interface: { anchors } }: Fragment): boolean =>
    anchors.some(({ name }) => MADE_UP_ANCHOR.test(name) && !used.has(`${lastSegment(uri)}#${name}`));
  return !summary.sharing.some(({ type }) => type === JOINED) || fragments.some(isUsedOutside);
}
