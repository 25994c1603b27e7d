/**
 * One fragment of a split model as a graph, without the master and without the fragments that it links to.
 *
 *     const { graph, names, stubs } = await assembleFragment(resolver, uri);
 *     const products = nameProducts(graph, analyse(graph).hashes, readAssembly(graph), names);
 *
 * A storey comes with the library. Any other link leads to a stub, which is a node that knows its address. The
 * stubs of a component make a product without geometry, so that the assembly's occurrences can be read as usual.
 * That product has its name for a title, and its `_wcs` at the origin, which holds for nearly every export. Where a
 * component's own fragment says otherwise, or an occurrence uses another of its frames, ask for `components`.
 */
import { Failure } from '../failure.ts';
import { type InstanceGraph, LINK } from '../graph/graph.ts';
import { type GraphFile, loadGraph } from '../graph/load.ts';
import { replaceNodes } from '../graph/walk.ts';
import { type Diagnostic, describeFinding } from '../p21/diagnostics.ts';
import { schemas } from '../p21/header.ts';
import { is } from '../p21/value.ts';
import type { KnownNames } from '../product/names.ts';
import { graphFiles, nodeIn } from '../resolve/assemble.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { lastSegment, withoutFragment } from '../sources/address.ts';
import { isFragmentName } from './master.ts';

/** The fragment of a building that holds what is in no storey, or serves several. */
export const LIBRARY = 'library.ifc';

export interface LoneGraph {
  graph: InstanceGraph;
  /** The files whose instances the graph has, in order. */
  files: Map<Fragment, GraphFile>;
  /** The address of each stub, as it is written. A stub that is no part of a component's product is no instance. */
  stubs: Map<number, string>;
  /** It is false if a value that a plain file cannot hold, such as a constant, has become `$`. */
  isPlain: boolean;
}

export interface LoneFragment extends LoneGraph {
  fragment: Fragment;
  schemas: string[];
  /** The names that the whole model has for the products, occurrences and objects. */
  names: KnownNames;
  /** What the reader has to say of the files. */
  diagnostics: Diagnostic[];
}

/** With `components`, the fragments that it links to are read too, and only their own links lead to stubs. */
export async function assembleFragment(
  resolver: Resolver,
  uri: string,
  { components = false } = {},
): Promise<LoneFragment> {
  const fragment = await resolver.open(uri);
  const linked = new Set(importsIn(fragment).map(withoutFragment));
  const wanted = [...linked].filter((file) => file === LIBRARY || (components && isFragmentName(file)));
  const fragments = new Set([
    fragment,
    ...(await Promise.all(wanted.map((file) => resolver.follow(fragment, file)))),
  ]);
  const lone = await loadAlone(resolver, [...fragments]);
  const given = new Map<number, string>();
  const diagnostics: Diagnostic[] = [];
  for (const [each, file] of lone.files) {
    for (const [node, name] of namesIn(lone.graph, each, file)) if (!given.has(node)) given.set(node, name);
    for (const finding of (await each.data()).findings) diagnostics.push({ ...finding, uri: each.uri });
  }
  for (const [node, name] of addComponents(lone)) given.set(node, name);
  return {
    ...lone,
    fragment,
    schemas: schemas(fragment.interface),
    names: { given, taken: new Set() },
    diagnostics,
  };
}

/** The addresses in a file's REFERENCE section, as they are written. */
export function importsIn({ interface: { references } }: Fragment): string[] {
  return references.flatMap(({ item }) => (is(item, 'uri') ? item.uri : []));
}

/** Loads some files of one folder. Links among them are followed, and every other link leads to a stub. */
export async function loadAlone(resolver: Resolver, fragments: Fragment[]): Promise<LoneGraph> {
  for (const fragment of fragments) {
    const { fatal } = await fragment.data();
    if (fatal) throw new Failure('unreadable', `${fragment.uri}, ${describeFinding(fatal)}`);
  }
  const files = await graphFiles(
    fragments.map((fragment) => ({ fragment })),
    resolver.limits.graphBytes,
  );
  const byName = new Map(fragments.map((fragment) => [lastSegment(fragment.uri), fragment]));
  const stubs = new Map<number, string>();
  for (const [fragment, { first, table, imports }] of files)
    for (const { id, item } of fragment.interface.references) {
      const [row, address] = [table.rowOf(id), is(item, 'uri') ? item.uri : ''];
      const [file = '', anchor = ''] = address.split('#');
      const holder = byName.get(file);
      const target = holder?.anchor(anchor)?.item;
      const node = holder && is(target, 'ref') ? nodeIn(files.get(holder), target.ref) : -1;
      // A reference has a row of its own, which is no instance.
      if (node < 0) stubs.set(first + row, address);
      imports.set(row, { ref: String(node < 0 ? first + row : node) });
    }
  let isPlain = true;
  const replace = (): null => {
    isPlain = false;
    return null;
  };
  const graph = await loadGraph([...files.values()], { replace });
  return { graph, files, stubs, isPlain };
}

/** The master calls an occurrence `ASSEMBLY.NAME`, where its own fragment says `NAME`. */
export function* namesIn(
  graph: InstanceGraph,
  fragment: Fragment,
  file: GraphFile,
): Iterable<[number, string]> {
  const stem = lastSegment(fragment.uri).replace(/\.\w+$/, '');
  for (const { name, item } of fragment.interface.anchors) {
    const node = is(item, 'ref') ? nodeIn(file, item.ref) : -1;
    if (name.includes('.')) continue;
    if (graph.typeOf(node).startsWith('IFC') || name === stem) yield [node, name];
    else if (graph.is(node, /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/)) yield [node, `${stem}.${name}`];
  }
}

/** Makes a product of the stubs of each component, and gives the name of each such product by its definition. */
export function addComponents({ graph, stubs }: LoneGraph): Map<number, string> {
  const add = (type: string, text: string, ...links: number[]): number =>
    graph.add(graph.typeNumber(type), text.replaceAll('#', String.fromCharCode(LINK)), links);
  const [names, made] = [new Map<number, string>(), new Map<string, number>()];
  for (const address of new Set(stubs.values())) {
    const name = /^([\w-]+)\.stp#\1$/.exec(address)?.[1];
    if (name === undefined) continue;
    const formation = add(
      'PRODUCT_DEFINITION_FORMATION',
      "('','',#)",
      add('PRODUCT', `('${name}','${name}','',())`),
    );
    const definition = add('PRODUCT_DEFINITION', "('','',#,$)", formation);
    const origin = add('AXIS2_PLACEMENT_3D', "('',#,$,$)", add('CARTESIAN_POINT', "('',(0.,0.,0.))"));
    const representation = add('SHAPE_REPRESENTATION', "('',(#),$)", origin);
    const shape = add('PRODUCT_DEFINITION_SHAPE', "('','',#)", definition);
    add('SHAPE_DEFINITION_REPRESENTATION', '(#,#)', shape, representation);
    names.set(definition, name);
    made.set(address, definition).set(`${address}_wcs`, origin);
    made.set(`${address}_shape`, representation).set(`${address}_pds`, shape);
  }
  const replaced = new Map(
    [...stubs].flatMap(([node, address]) => (made.has(address) ? [[node, made.get(address) as number]] : [])),
  );
  if (replaced.size > 0) replaceNodes(graph, replaced);
  for (const node of replaced.keys()) stubs.delete(node);
  for (const [address, node] of made) stubs.set(node, address);
  return names;
}
