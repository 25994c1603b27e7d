/** One part, sub-assembly, storey or element of a model, with all that it needs to stand alone. */
import { analyse } from '../../graph/analysis.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { joinGraphs } from '../../graph/join.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { containers, STOREY_OR_PART } from '../../product/building.ts';
import { inventoryOf, nodesByName } from '../../product/identity/inventory.ts';
import { productOwners } from '../../product/product-owners.ts';
import { mainOf, type Product } from '../../product/products.ts';
import { linksWith } from '../../product/sameness/lists.ts';
import { withSetSizes } from '../../product/sameness/sets.ts';
import type { Revision } from '../../resolve/revision.ts';
import { Gatherer } from './gather.ts';

export interface Piece {
  /** Its nodes have the numbers that they have in the whole. Lists that were cut short follow those. */
  revision: Revision;
  /** 1 for each node that the rest of the model needs too. */
  shared(): Uint8Array;
  /** 1 for each node of the objects that only give an IFC piece its setting: the project, the building, shared types. */
  setting: Uint8Array;
}

/** `also` are further objects for the setting. */
export function pieceOf(whole: Revision, head: number, also: number[] = []): Piece {
  const gatherer = new Gatherer(whole.analysis);
  const { marks, ...rest } =
    whole.objects.size > 0 ? objectsUnder(whole, gatherer, head, also) : productsUnder(whole, gatherer, head);
  const graph = joinGraphs(whole.model.graph);
  for (const list of gatherer.lists) {
    const members = list.members.filter((member) => marks[member] === 1);
    if (members.length === 0 || list.others.some((used) => marks[used] === 0)) continue;
    if (members.length === list.members.length) marks[list.node] = 1;
    else
      graph.add(
        graph.types[list.node] as number,
        withSetSizes(graph, list.node, () => members.length),
        linksWith(graph, list, members),
      );
  }
  for (let node = 0; node < marks.length; node++) if (marks[node] === 0) graph.types[node] = NO_TYPE;
  return { ...rest, revision: withGraph(whole, graph) };
}

/** The same revision with another graph, whose nodes have the same numbers, and perhaps with other names. */
export function withGraph(revision: Revision, graph: InstanceGraph, names?: Map<number, string>): Revision {
  const given =
    names ??
    new Map(
      [...nodesByName(revision)].flatMap(([name, node]) =>
        graph.isInstance(node) ? [[node, name] as const] : [],
      ),
    );
  const inventory = inventoryOf(analyse(graph), revision.objects.size > 0, { given, taken: new Set() });
  return { ...revision, ...inventory, model: { ...revision.model, graph } };
}

type Marked = Omit<Piece, 'revision'> & { marks: Uint8Array };

function productsUnder({ analysis, products }: Revision, gatherer: Gatherer, head: number): Marked {
  const { graph, walk } = analysis;
  const withComponents = (tops: Product[]): Set<Product> => {
    const found = new Set(tops);
    for (const { occurrences } of found) for (const { product } of occurrences) found.add(product);
    return found;
  };
  const owners = productOwners(graph, walk, products);
  const gather = (chosen: Set<Product>): Uint8Array => {
    const marks = gatherer.below(
      [...chosen].flatMap(({ definitions }) =>
        definitions.flatMap(({ node, shapes, ties }) => [node, ...shapes, ...ties]),
      ),
    );
    gatherer.addStatements(
      marks,
      (node) => !chosen.has(products[owners[node] as number] ?? ([...chosen][0] as Product)),
    );
    return marks;
  };
  const inside = withComponents(products.filter((product) => mainOf(product).node === head));
  return {
    marks: gather(inside),
    setting: new Uint8Array(0),
    shared() {
      const outside = new Set(products.filter((product) => !inside.has(product)));
      // What another product has as its own, and what an assembly only refers to, are two different things.
      const marks = new Uint8Array(graph.size);
      const own = gatherer.below(
        [...outside].flatMap(({ definitions, representations }) => [
          ...definitions.map(({ node }) => node),
          ...representations,
        ]),
      );
      for (let node = 0; node < graph.size; node++)
        marks[node] = Number(own[node] === 1 && !inside.has(products[owners[node] as number] as Product));
      return marks;
    },
  };
}

function objectsUnder(
  { analysis, objects }: Revision,
  gatherer: Gatherer,
  head: number,
  also: number[],
): Marked {
  const { graph, hashes } = analysis;
  const holders = containers(graph, hashes);
  const members = Map.groupBy(holders.keys(), (node) => holders.get(node));
  const fillings = Map.groupBy(graph.nodesOf(/^IFCRELFILLSELEMENT$/), (node) => graph.linksOf(node).at(-2));
  const inside = new Set([head]);
  for (const node of inside) {
    for (const member of members.get(node) ?? []) inside.add(member);
    // A window belongs to its storey, and comes along with a wall only where it is that wall's.
    for (const filling of graph.is(head, STOREY_OR_PART) ? [] : (fillings.get(node) ?? []))
      inside.add(graph.linksOf(filling).at(-1) as number);
  }
  const typings = gatherer.lists.filter(({ node }) => graph.is(node, /^IFCRELDEFINESBYTYPE$/));
  for (const [type, lists] of Map.groupBy(typings, ({ others }) => others.at(-1) ?? NO_NODE))
    if (lists.every((list) => list.members.length > 0 && list.members.every((member) => inside.has(member))))
      inside.add(type);

  const above = new Set([head, ...graph.nodesOf(/^IFCPROJECT$/), ...also]);
  for (const node of above) if (holders.has(node)) above.add(holders.get(node) as number);
  const marks = gatherer.below([...inside, ...above]);
  gatherer.addListed(marks);
  const others = [...objects.keys()].filter((node) => !inside.has(node));
  const foreign = gatherer.below(others.filter((node) => marks[node] === 0));
  gatherer.addStatements(marks, (node) => foreign[node] === 1);

  const own = gatherer.below(inside);
  const gather = (nodes: number[]): Uint8Array => {
    const found = gatherer.below(nodes);
    gatherer.addListed(found);
    gatherer.addStatements(found, (node) => own[node] === 1 || foreign[node] === 1);
    // A list that holds something outside may lead back to a holder inside.
    for (const node of inside) found[node] = 0;
    return found;
  };
  return { marks, setting: gather(others.filter((node) => marks[node] === 1)), shared: () => gather(others) };
}
