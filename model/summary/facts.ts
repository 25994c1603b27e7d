/** What the rest of a split model needs to know of one fragment. It is made from that fragment alone. */
import { hash } from 'node:crypto';
import { analyse } from '../graph/analysis.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { type Hashes, hashOfText, hexOf } from '../graph/hash.ts';
import type { GraphFile } from '../graph/load.ts';
import { nodeAt, parametersOf, stringAt } from '../graph/records.ts';
import { schemaPopulation, schemas } from '../p21/header.ts';
import { is, isSelfContained } from '../p21/value.ts';
import { readAssembly } from '../product/assembly.ts';
import { globalIdOf, isBuilding, nameObjects } from '../product/building.ts';
import { QUANTIFIED } from '../product/components.ts';
import { citationsIn } from '../product/external-references.ts';
import { freeLists, type List } from '../product/sameness/lists.ts';
import { HAS_PASSING_ID } from '../product/sameness/noise.ts';
import { type Scale, scaleOf } from '../product/sameness/precision.ts';
import { nodeIn } from '../resolve/assemble.ts';
import type { Fragment } from '../resolve/fragment.ts';
import { JOINED, listKey } from '../resolve/joined-lists.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { firstHalfOf, nodesByHash, SHARED } from '../resolve/shared-copies.ts';
import { hasSplitMark } from '../resolve/split-mark.ts';
import { lastSegment } from '../sources/address.ts';
import { type Bearing, bearingOf } from './bearing.ts';
import { addComponents, type LoneGraph, loadAlone } from './lone-fragment.ts';
import { isAnchorAddress } from './master.ts';
import { offersOf } from './offers.ts';
import type { Share } from './sharing.ts';
import type { SummaryKind } from './summarise.ts';

export interface Facts {
  /** The instances as they are written, with the copies among them. */
  instances: number;
  scale: Scale;
  /** It is undefined unless the file is of the plain kind that `split` writes, and has no fault. */
  outline: Outline | undefined;
  /** A hash of the outline. An edit of shapes and numbers leaves it as it is. */
  outlineHash: string;
  /** Only a building's fragment with an outline has one. */
  bearing?: Bearing | undefined;
}

/** All in which a fragment bears on others. */
export interface Outline {
  schemas: string[];
  /** See `offersOf`. */
  anchors: string;
  /** Each is `FILE#ANCHOR`. */
  imports: string[];
  /** A STEP fragment has one. Its components are counted by their names. */
  product: { title: string; components: [name: string, count: number][] } | undefined;
  /** Those of its objects. */
  globalIds: string[];
  /** The GlobalIds of its relationships and property sets, with commas between them. */
  passingIds: string;
  /** The objects that have placements, counted by type. */
  placed: [type: string, count: number][];
  /** Whether an object may have its placement in common with one in another fragment. */
  mayShareAPlacement: boolean;
  copies: Copies;
  lists: ListFacts[];
}

/** The instances of which the master says that other fragments have copies, as a small graph. */
export interface Copies {
  nodes: [type: string, text: string, links: number[]][];
  /** For each copy that was asked for, its node, or -1 if the file does not have it any more. */
  roots: number[];
}

/** A list that nothing uses, and that may so be a piece of a longer one. See `joined-lists.ts`. */
export interface ListFacts {
  number: number;
  /** A hash of `listKey`. */
  key: string;
  /** A hash of what it says of its members. */
  others: string;
  hasGlobalId: boolean;
  isEmpty: boolean;
}

/** The copies that the master says the file has. */
type Claims = Pick<Share, 'hash' | 'number'>[];

export function factsKind(claims: Claims): SummaryKind<Facts> {
  return {
    name: `facts ${claims.map(({ hash, number }) => `${hash} ${number}`)}`,
    version: 4,
    isSwept: true,
    make: async (resolver, uri) => factsOf(resolver, await resolver.open(uri), claims),
  };
}

export async function factsOf(resolver: Resolver, fragment: Fragment, claims: Claims): Promise<Facts> {
  const lone = await loadAlone(resolver, [fragment]);
  const { instances } = await fragment.data();
  const scale = scaleOf(lone.graph);
  const { outline, bearing } =
    ((await isPlain(fragment)) && lone.isPlain && (await outlineOf(fragment, lone, claims))) || {};
  return {
    instances,
    scale,
    outline,
    bearing,
    outlineHash: hash('sha256', JSON.stringify(outline ?? null), 'base64'),
  };
}

/** Whether a file is of the kind that `split` writes, and the reader has nothing to say of it. */
export async function isPlain(fragment: Fragment): Promise<boolean> {
  const [data, { header, anchors, references }] = [await fragment.data(), fragment.interface];
  return (
    !fragment.xml &&
    data.findings.length === 0 &&
    hasSplitMark(header) &&
    schemaPopulation({ header }).length === 0 &&
    !header.some(({ type }) => type === SHARED || type === JOINED) &&
    anchors.every(({ item }) => (is(item, 'ref') ? !fragment.reference(item.ref) : isSelfContained(item))) &&
    references.every(({ id, item }) => /^#\d+$/.test(id) && is(item, 'uri') && isAnchorAddress(item.uri)) &&
    (await citationsIn(data)).length === 0
  );
}

async function outlineOf(
  fragment: Fragment,
  lone: LoneGraph,
  claims: Claims,
): Promise<Pick<Facts, 'outline' | 'bearing'> | undefined> {
  const { graph, stubs } = lone;
  // An outline counts only what is placed, and a quantity may name a product that has no fragment.
  if (graph.nodesOf(QUANTIFIED).length > 0) return undefined;
  const [file, name] = [lone.files.get(fragment) as GraphFile, lastSegment(fragment.uri)];
  const anchors = new Map(
    fragment.interface.anchors.flatMap(({ name, item }) =>
      is(item, 'ref') ? [[name, nodeIn(file, item.ref)] as const] : [],
    ),
  );
  const analysis = analyse(graph);
  const { hashes } = analysis;
  const addresses = new Map([
    ...stubs,
    ...[...anchors].map(([anchor, node]) => [node, `${name}#${anchor}`] as const),
  ]);
  const lists = freeLists(graph);
  if (lists.some(({ node }) => addresses.has(node))) return undefined;
  const isIfc = isBuilding(schemas(fragment.interface));
  const objects = isIfc ? [...nameObjects(graph, hashes).keys()] : [];
  const globalIds = objects.flatMap((node) => (addresses.has(node) && globalIdOf(graph, node)) || []);
  const placementOf = (node: number): number => nodeAt(graph, node, 'IFCPRODUCT.ObjectPlacement');
  const placed = objects.filter((node) => graph.typeOf(placementOf(node)).endsWith('PLACEMENT'));

  const outline = {
    schemas: schemas(fragment.interface),
    anchors: await offersOf(fragment),
    imports: [...new Set(stubs.values())],
    globalIds,
    passingIds: String([...passingIdsIn(graph)]),
    placed: counted(placed.map((node) => graph.typeOf(node))),
    mayShareAPlacement:
      objects.some((node) => stubs.has(placementOf(node))) ||
      new Set(placed.map(placementOf)).size < placed.length,
    copies: copiesOf(graph, hashes, file, claims),
    lists: lists.map(({ node, members, others }): ListFacts => {
      // Pieces of a relationship are one whatever their owner histories, and in IFC only the same instance is the same.
      const said = others.slice(Number(graph.is(node, /^IFCREL/) && parametersOf(graph, node)[1] !== '$'));
      const identities = said.map((used) =>
        isIfc || stubs.has(used)
          ? (addresses.get(used) ?? `${name} ${file.table.idOf(used)}`)
          : hashes.hex(used),
      );
      return {
        number: Number(file.table.idOf(node).slice(1)),
        key: hexOf(hashOfText(listKey(graph, node))),
        others: hexOf(hashOfText(String(identities))),
        hasGlobalId: globalIdOf(graph, node) !== undefined,
        isEmpty: members.length === 0,
      };
    }),
  };
  const products = isIfc ? [] : productsOf(lone, anchors.get(name.replace(/\.stp$/, '')));
  if (!products || globalIds.length !== objects.length) return undefined;
  const named = lists.map((list, at): [List, string] => [list, JSON.stringify(outline.lists[at])]);
  return {
    outline: { ...outline, product: products[0] },
    bearing:
      isIfc && claims.length === 0
        ? bearingOf({ analysis, objects, stubs, anchored: [...anchors.values()], lists: named })
        : undefined,
  };
}

/** Gives undefined unless all definitions are of the one that is anchored, and all occurrences are its own. */
function productsOf(
  lone: LoneGraph,
  anchored: number | undefined,
): NonNullable<Outline['product']>[] | undefined {
  const { graph } = lone;
  const components = addComponents(lone);
  const { definitions, usages } = readAssembly(graph);
  const own = definitions.filter(({ node }) => !components.has(node));
  const main = own.find(({ node }) => node === anchored);
  const isRegular =
    own.every(({ product }) => product === main?.product) &&
    usages.length === graph.nodesOf(/^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/).length &&
    usages.every(({ parent, child }) => parent === main && components.has(child.node));
  if (!isRegular || !main) return isRegular ? [] : undefined;
  const title =
    stringAt(graph, main.product, 'PRODUCT.name').trim() ||
    stringAt(graph, main.product, 'PRODUCT.id').trim();
  return [{ title, components: counted(usages.map(({ child }) => components.get(child.node) as string)) }];
}

export function passingIdsIn(graph: InstanceGraph): Set<string> {
  return new Set(graph.nodesOf(HAS_PASSING_ID).flatMap((node) => globalIdOf(graph, node) ?? []));
}

function counted(names: string[]): [string, number][] {
  return [...Map.groupBy(names.toSorted(), (name) => name)].map(([name, all]) => [name, all.length]);
}

function copiesOf(graph: InstanceGraph, hashes: Hashes, file: GraphFile, claims: Claims): Copies {
  const candidates = nodesByHash(
    graph,
    hashes,
    file,
    new Set(claims.map(({ hash = '' }) => firstHalfOf(hash))),
  );
  const roots = claims.map(({ hash = '', number }) => candidates.get(hash)?.[number - 1]);
  const reached = new Set(roots.filter((node) => node !== undefined));
  for (const node of reached) for (const used of graph.linksOf(node)) reached.add(used);
  const places = new Map([...reached].map((node, place) => [node, place]));
  const placeOf = (node = -1): number => places.get(node) ?? -1;
  return {
    nodes: [...reached].map((node) => [
      graph.typeOf(node),
      graph.textOf(node),
      [...graph.linksOf(node)].map((used) => placeOf(used)),
    ]),
    roots: roots.map((node) => placeOf(node)),
  };
}
