/** Which files are judged together, and which of their instances. */

import type { InstanceGraph } from '../../graph/graph.ts';
import { type GraphFile, loadGraph } from '../../graph/load.ts';
import { CONSTANT } from '../../graph/record-cursor.ts';
import { finalReplacement } from '../../graph/walk.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { is } from '../../p21/value.ts';
import { graphFiles, Inliner } from '../../resolve/assemble.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { joinLists } from '../../resolve/joined-lists.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { mergeCopies, SHARED } from '../../resolve/shared-copies.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import type { Member } from '../../resolve/survey.ts';
import { withoutFragment } from '../../sources/address.ts';
import { applicationObject } from '../../xml/arm.ts';
import { ARM } from '../../xml/names.ts';

export interface Loaded {
  graph: InstanceGraph;
  members: Member[];
  files: Map<Fragment, GraphFile>;
  /** The node that a name stands for in a file, through a reference too. Undefined if there is none. */
  nodeOf(fragment: Fragment, id: string): number | undefined;
}

/** A file that a CAx-IF reference names is a population of its own, with its own copy of the product. */
function linkedFrom({ named, externals }: Member): Member[] {
  const documents = new Set(externals.map(({ address }) => address));
  return [...named].flatMap(([address, member]) => (documents.has(address) ? [] : member));
}

/** Populations that are loaded together. Each is `shared` with one of the `additions`, or `shared` alone if there is none. */
export interface Family {
  shared: Member[];
  additions: Member[][];
}

/** A family has no more additions than this, and no more instances in them than this or than it shares. */
const [MOST_ADDITIONS, MOST_ADDED_INSTANCES] = [2000, 100_000];

/**
 * The population of each file that no other leads to, with that file first. A fragment alone may lack what
 * the rules ask for, and two unrelated models together may repeat what must be unique.
 */
export function familiesAmong(members: Member[]): Family[] {
  const usable = new Set(members.filter(({ data, digest }) => data && !data.fatal && digest !== 'mismatch'));
  const [links, namers] = [new Map<Member, Member[]>(), new Map<Member, number>()];
  for (const member of usable) {
    const others = [...new Set(linkedFrom(member))].filter((other) => other !== member && usable.has(other));
    links.set(member, others);
    for (const other of others) namers.set(other, (namers.get(other) ?? 0) + 1);
  }
  const reach = (from: Member[], goesOn: (member: Member) => boolean = () => true): Member[] => {
    const reached = new Set(from);
    for (const member of reached)
      for (const other of links.get(member) ?? []) if (goesOn(other)) reached.add(other);
    return [...reached];
  };

  // What only one file leads to is its own. Files whose own parts lead on to the same others can share those.
  const places = new Map(members.map((member, place) => [member, place]));
  const tops = [...usable]
    .filter((member) => !namers.has(member))
    .map((top) => {
      const own = reach([top], (member) => namers.get(member) === 1);
      const next = [...new Set(own.flatMap((member) => links.get(member) ?? []))].filter(
        (member) => namers.get(member) !== 1,
      );
      const key =
        next.length > 0 && own.every(isPlainAddition)
          ? next
              .map((member) => places.get(member))
              .sort()
              .join()
          : top;
      return { top, own, next, key };
    });
  const families: Family[] = [];
  for (const kin of Map.groupBy(tops, ({ key }) => key).values()) {
    const shared = kin.length > 1 && reach(kin[0]?.next ?? []);
    if (shared && !shared.some(hasPart29))
      families.push(
        ...familiesOver(
          shared,
          kin.map(({ own }) => own),
        ),
      );
    else for (const { top } of kin) families.push({ shared: reach([top]), additions: [] });
  }
  // Files that lead to each other are all named, and come last.
  const covered = new Set(families.flatMap(membersOf));
  for (const top of usable) {
    if (covered.has(top)) continue;
    const shared = reach([top]);
    families.push({ shared, additions: [] });
    for (const member of shared) covered.add(member);
  }
  return families;
}

/** In the order in which they are loaded. */
export function membersOf({ shared, additions }: Family): Member[] {
  return [...additions.flat(), ...shared];
}

export function instancesIn(members: Member[]): number {
  return members.reduce((sum, { data }) => sum + (data?.instances ?? 0), 0);
}

function familiesOver(shared: Member[], additions: Member[][]): Family[] {
  const [families, most] = [[] as Family[], Math.max(instancesIn(shared), MOST_ADDED_INSTANCES)];
  let added = 0;
  for (const addition of additions) {
    const last = families.at(-1);
    added += instancesIn(addition);
    if (last && added <= most && last.additions.length < MOST_ADDITIONS) last.additions.push(addition);
    else {
      families.push({ shared, additions: [addition] });
      added = instancesIn(addition);
    }
  }
  return families;
}

/** In Part 29, what belongs to a population depends on what its first file refers to. */
function hasPart29({ fragment }: Member): boolean {
  return fragment.xml !== undefined || fragment.interface.header.some(({ type }) => type === ARM);
}

/** The files of a split model are joined with others as they are loaded, which would change what is shared. */
function isPlainAddition(member: Member): boolean {
  const { header } = member.fragment.interface;
  return !hasPart29(member) && !hasSplitMark(header) && !header.some(({ type }) => type === SHARED);
}

export async function loadPopulation(resolver: Resolver, members: Member[]): Promise<Loaded> {
  const files = await graphFiles(members, resolver.limits.graphBytes);
  const inliner = new Inliner(resolver, files, { partial: true });
  for (const { fragment, imports } of members) {
    const file = files.get(fragment) as GraphFile;
    for (const { id, item } of fragment.interface.references) {
      const value = await inliner.atEnd(imports.get(id), item);
      // One that leads nowhere stays a link to no instance, which is not the same as `$`.
      if (value !== null) file.imports.set(file.table.rowOf(id), value);
    }
  }
  const graph = await loadGraph([...files.values()], {
    replace: (value) =>
      'constant' in value ? { type: CONSTANT, value: value.constant.slice(1) } : value.uri,
  });
  const replaced = new Map<number, number>();
  mergeCopies(graph, members, files, replaced);
  joinLists(graph, members, files, replaced);
  const nodeOf: Loaded['nodeOf'] = (fragment, id) => {
    const file = files.get(fragment) as GraphFile;
    const row = file.table.rowOf(id);
    const imported = file.imports.get(row);
    const node = finalReplacement(replaced, is(imported, 'ref') ? Number(imported.ref) : file.first + row);
    return row >= 0 && graph.isInstance(node) ? node : undefined;
  };
  const loaded = { graph, members, files, nodeOf };
  if (members.some(({ fragment }) => fragment.xml)) dropUnusedResources(loaded);
  return loaded;
}

/** Part 29, clause 8.3: of a resource, only what is referred to belongs to the population. */
function dropUnusedResources({ graph, members, files, nodeOf }: Loaded): void {
  const [whole, used] = [new Set(members.slice(0, 1)), new Set<number | undefined>()];
  for (const member of whole) {
    const { fragment, named } = member;
    const { first = 0, table } = files.get(fragment) ?? {};
    for (let node = first; node < first + (table?.count ?? 0); node++) used.add(node);
    for (const { paths } of fragment.interface.header.flatMap((entity) => applicationObject(entity) ?? []))
      for (const step of paths.flatMap(({ steps }) => steps))
        if ('id' in step) used.add(nodeOf(fragment, step.id));
    if (!fragment.xml)
      for (const other of linkedFrom(member)) if (files.has(other.fragment)) whole.add(other);
    for (const { uri } of fragment.xml ? schemaPopulation(fragment.interface) : []) {
      const other = named.get(uri);
      if (!other || !files.has(other.fragment)) continue;
      const elements = (fragment.xml?.included ?? [])
        .filter((each) => withoutFragment(each) === uri)
        .map((each) => each.slice(uri.length + 1));
      if (elements.length === 0 || elements.includes('')) whole.add(other);
      for (const id of elements.flatMap((name) => other.fragment.xml?.dataElements.get(name) ?? []))
        used.add(nodeOf(other.fragment, id));
    }
  }
  for (const node of used) if (node !== undefined) for (const next of graph.linksOf(node)) used.add(next);
  for (let node = 0; node < graph.size; node++) if (!used.has(node)) graph.types[node] = 0;
}
