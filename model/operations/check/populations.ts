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
import { mergeCopies } from '../../resolve/shared-copies.ts';
import type { Member } from '../../resolve/survey.ts';
import { withoutFragment } from '../../sources/address.ts';
import { applicationObject } from '../../xml/arm.ts';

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

/**
 * The population of each file that no other leads to, with that file first. A fragment alone may lack what
 * the rules ask for, and two unrelated models together may repeat what must be unique.
 */
export function populationsAmong(members: Member[]): Member[][] {
  const usable = members.filter(({ data, digest }) => data && !data.fatal && digest !== 'mismatch');
  const isUsable = new Set(usable);
  const named = new Set(usable.flatMap((member) => linkedFrom(member).filter((other) => other !== member)));
  const [populations, covered] = [[] as Member[][], new Set<Member>()];
  // Files that lead to each other are all named, and come last.
  for (const top of [...usable.filter((member) => !named.has(member)), ...usable]) {
    if (covered.has(top)) continue;
    const reached = new Set([top]);
    for (const member of reached) {
      covered.add(member);
      for (const other of linkedFrom(member)) if (isUsable.has(other)) reached.add(other);
    }
    populations.push([...reached]);
  }
  return populations;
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
