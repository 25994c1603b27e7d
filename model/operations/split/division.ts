/** Carries out a plan: which nodes each fragment has, in what order, and under which anchors. */
import type { Analysis } from '../../graph/analysis.ts';
import { type Hash, hashOfText, plus } from '../../graph/hash.ts';
import { unusedInGroup, useCounts } from '../../graph/walk.ts';
import type { Entity, Reference } from '../../p21/value.ts';
import { compareNames, Names, safeName } from '../../product/names.ts';
import { type Copy, sharedEntity } from '../../resolve/shared-copies.ts';
import { type EarlierLayout, inEarlierOrder } from './earlier-layout.ts';
import { Numbering } from './numbering.ts';
import type { Plan } from './plan.ts';

/** The name of an anchor that is there only because another fragment uses its instance. */
export const MADE_UP_ANCHOR = /\.(only|[0-9a-f]{8})(-\d+)?$/;

export interface Piece {
  file: string;
  /** Instances, imports and dangling names, in the order of their instance numbers, and those numbers. */
  nodes: Int32Array;
  numbers: Int32Array;
  /** Those that the plan names, then those that other fragments need. */
  anchors: [name: string, node: number][];
}

/** What an earlier split decided, and should stay. */
export interface Precedents {
  layout: EarlierLayout;
  /** The number that each piece of a list had in its file. */
  listNumbers: Map<number, number>;
}

export class Division {
  readonly pieces: Piece[];
  /** Room for a number per node. */
  readonly numbers: Int32Array;
  readonly #analysis: Analysis;
  readonly #plan: Plan;
  readonly #anchorNames: Map<number, string>;
  /** Per fragment. */
  readonly #names: Names[];
  readonly #imported: [string, number][][];
  readonly #orders: Int32Array[] = [];
  readonly #typeCounts = new Map<number, Map<number, number>>();
  /** Per node without an owner, how many fragments have a copy. */
  readonly #copies: Int32Array;

  /** The master file also reaches `rootUses`. */
  constructor(analysis: Analysis, plan: Plan, rootUses: number[], precedents?: Precedents) {
    const { fragments, owners } = plan;
    this.#analysis = analysis;
    this.#plan = plan;
    this.#anchorNames = new Map(plan.standIns);
    for (const [owner, { anchors }] of fragments.entries())
      for (const [name, node] of anchors) if (owners[node] === owner) this.#anchorNames.set(node, name);
    this.#names = fragments.map(
      ({ file, anchors }) =>
        new Names([...anchors.map(([name]) => name), ...(precedents?.layout.anchorNamesIn(file) ?? [])]),
    );
    this.#imported = fragments.map(() => []);
    this.#copies = new Int32Array(analysis.graph.size);

    const planned = new Map(this.#anchorNames);
    const fileKeys = fragments.map(({ file }) => hashOfText(file));
    const numbering = new Numbering(analysis, owners, (node): Hash => {
      const name = planned.get(node);
      return plus(
        fileKeys[owners[node] as number] as Hash,
        name ? hashOfText(name) : analysis.hashes.get(node),
      );
    });
    const unused = this.#unusedByOwner();
    for (const [at, nodes] of unused.entries())
      this.#orders.push(this.#number(numbering, at, nodes, at === plan.root ? rootUses : []));
    this.numbers = numbering.numbers;
    this.pieces = fragments.map(({ file, anchors }, at) => ({
      file,
      ...this.#withNumbers(at, precedents),
      anchors: inEarlierOrder(
        [...anchors, ...this.#importedFrom(at)],
        ([name]) => name,
        precedents?.layout.anchorNamesIn(file) ?? [],
      ),
    }));
  }

  /** An instance keeps the number that it had. A new one gets a number that nothing in the file has had just before. */
  #withNumbers(fragment: number, precedents: Precedents | undefined): Pick<Piece, 'nodes' | 'numbers'> {
    const nodes = this.#orders[fragment] as Int32Array;
    const earlier = precedents?.layout.numbersIn(this.#plan.fragments[fragment]?.file as string);
    if (!precedents || !earlier) return { nodes, numbers: nodes.map((_, place) => place + 1) };
    const { layout, listNumbers } = precedents;
    const numbers = new Int32Array(nodes.length);
    let { highest } = earlier;
    const ways: ((node: number) => number | undefined)[] = [
      (node) => {
        const uri = this.#addressOf(fragment, node);
        if (uri !== undefined) return earlier.takeForImport(uri);
        if (listNumbers.has(node)) return earlier.take(listNumbers.get(node) as number);
        return layout.isOld(node) ? earlier.takeForNode(node) : undefined;
      },
      (node) => earlier.takeForNode(node),
      (node) => earlier.takeForHash(this.#analysis.hashes.hex(node)),
      () => ++highest,
    ];
    for (const way of ways)
      for (let at = numbers.indexOf(0); at >= 0; at = numbers.indexOf(0, at + 1))
        numbers[at] = way(nodes[at] as number) ?? 0;
    const order = nodes
      .map((_, place) => place)
      .sort((a, b) => (numbers[a] as number) - (numbers[b] as number));
    return { nodes: order.map((place) => nodes[place] as number), numbers: numbers.sort() };
  }

  /** Undefined unless the fragment imports the node. */
  #addressOf(fragment: number, node: number): string | undefined {
    const owner = this.#plan.owners[node] as number;
    if (owner < 0 || this.#holds(fragment, node)) return undefined;
    return `${this.#plan.fragments[owner]?.file}#${this.#anchorNames.get(node)}`;
  }

  /** A fragment's nodes, less the dangling ones, as its DATA and REFERENCE sections have them. */
  sectionsOf(fragment: number): { instances: Int32Array; references: Reference[] } {
    const { nodes, numbers } = this.pieces[fragment] as Piece;
    const instances = new Int32Array(nodes.length);
    const references: Reference[] = [];
    let count = 0;
    for (let place = 0; place < nodes.length; place++) {
      const node = nodes[place] as number;
      const uri = this.#addressOf(fragment, node);
      if (this.#holds(fragment, node)) instances[count++] = node;
      else if (uri !== undefined) references.push({ id: `#${numbers[place]}`, item: { uri }, tags: {} });
    }
    return { instances: instances.subarray(0, count), references };
  }

  /** For a node that the fragment has reached: whether it is written there. */
  #holds(fragment: number, node: number): boolean {
    const owner = this.#plan.owners[node] as number;
    return (owner < 0 || owner === fragment) && this.#analysis.graph.types[node] !== 0;
  }

  /** The entries that let the copies be merged again. See `shared-copies.ts`. */
  sharedEntities(): [node: number, entity: Entity][] {
    const { graph, hashes } = this.#analysis;
    const copies = this.#copies;
    const [listed, settled] = [new Map<number, Copy[]>(), new Uint8Array(graph.size)];
    for (const { nodes } of this.pieces) {
      for (let place = 0; place < nodes.length; place++) {
        const node = nodes[place] as number;
        if ((copies[node] as number) < 2) continue;
        if (settled[node] === 0) listed.set(node, []);
        settled[node] = 1;
        // What is copied just where its user is gets merged with that user.
        for (const used of graph.linksOf(node)) if (copies[used] === copies[node]) settled[used] = 1;
      }
    }
    const firstHalves = new Set([...listed.keys()].map((node) => hashes.halves[node * 2]));
    for (const [at, { file, nodes }] of listed.size > 0 ? this.pieces.entries() : []) {
      const ranks = new Map<string, number>();
      for (let place = 0; place < nodes.length; place++) {
        const node = nodes[place] as number;
        if (!firstHalves.has(hashes.halves[node * 2]) || !this.#holds(at, node)) continue;
        const rank = (ranks.get(hashes.hex(node)) ?? 0) + 1;
        ranks.set(hashes.hex(node), rank);
        listed.get(node)?.push({ address: at === this.#plan.root ? '' : file, rank });
      }
    }
    return [...listed]
      .sort(([a], [b]) => hashes.compare(a, b))
      .map(([node, list]) => [node, sharedEntity(hashes.hex(node), list)]);
  }

  #number(numbering: Numbering, fragment: number, unused: number[], used: number[]): Int32Array {
    const { graph, walk } = this.#analysis;
    const { owners, companions, fragments, root } = this.#plan;
    const { anchors, leading } = fragments[fragment] as Plan['fragments'][number];
    numbering.begin(fragment);
    for (const [, node] of anchors) numbering.add(node);
    numbering.addAll(leading);
    for (const [, node] of this.#importedFrom(fragment)) numbering.add(node);
    for (const node of used) numbering.add(node);
    // Nothing need use an instance that is on a cycle, except the others on it.
    for (const nodes of fragment === root ? [unused, this.#leftOver()] : [unused]) {
      numbering.addAll(nodes.filter((node) => walk.cyclic[node] !== 1));
      numbering.addAll(nodes.filter((node) => walk.cyclic[node] === 1));
    }
    if (companions.size > 0)
      numbering.addAll(
        [...numbering.reached.filter((node) => (owners[node] as number) < 0 && companions.has(node))].flatMap(
          (node) => companions.get(node) ?? [],
        ),
      );
    const { reached } = numbering;
    for (let place = 0; place < reached.length; place++) {
      const node = reached[place] as number;
      if (numbering.isImport(node)) this.#offer(node);
      else if (owners[node] !== fragment && graph.isInstance(node)) (this.#copies[node] as number)++;
    }
    return reached.slice();
  }

  /**
   * Gives a node an anchor, named by its type. Unless it is its fragment's only one of that type, its hash
   * is in the name too, so that a link to what has changed fails and does not lead to a neighbour.
   */
  #offer(node: number): void {
    if (this.#anchorNames.has(node)) return;
    const { graph, hashes } = this.#analysis;
    const owner = this.#plan.owners[node] as number;
    const type = safeName(graph.typeOf(node).split('+')[0] as string, 'instance');
    const mark =
      this.#typeCountsOf(owner).get(graph.types[node] as number) === 1
        ? 'only'
        : hashes.hex(node).slice(0, 8);
    const name = (this.#names[owner] as Names).claim(this.#plan.nameOf?.(node) ?? `${type}.${mark}`);
    this.#anchorNames.set(node, name);
    this.#imported[owner]?.push([name, node]);
  }

  #typeCountsOf(fragment: number): Map<number, number> {
    let counts = this.#typeCounts.get(fragment);
    if (counts) return counts;
    counts = new Map();
    const { owners } = this.#plan;
    const { types } = this.#analysis.graph;
    const order = this.#orders[fragment];
    for (let at = 0; at < (order ?? owners).length; at++) {
      const node = order ? (order[at] as number) : at;
      if (owners[node] === fragment)
        counts.set(types[node] as number, (counts.get(types[node] as number) ?? 0) + 1);
    }
    this.#typeCounts.set(fragment, counts);
    return counts;
  }

  #importedFrom(fragment: number): [string, number][] {
    return (this.#imported[fragment] ?? []).sort(([a], [b]) => compareNames(a, b));
  }

  /** Per fragment, its instances that none of its others uses, and those that lead to a cycle. */
  #unusedByOwner(): number[][] {
    const { owners, fragments } = this.#plan;
    const unused = fragments.map((): number[] => []);
    for (const node of unusedInGroup(
      this.#analysis.graph,
      this.#analysis.walk,
      (node) => owners[node] as number,
    ))
      unused[owners[node] as number]?.push(node);
    return unused;
  }

  /** Likewise among the instances that have no owner, and that no fragment has copied. */
  #leftOver(): number[] {
    const { owners } = this.#plan;
    const { graph, walk } = this.#analysis;
    const nodes = unusedInGroup(graph, walk, (node) =>
      (owners[node] as number) < 0 && this.#copies[node] === 0 ? 0 : -1,
    );
    // A fragment that is numbered later will copy what it uses.
    const uses = nodes.length > 0 ? useCounts(graph) : [];
    return nodes.filter((node) => uses[node] === 0 || walk.cyclic[node] === 1);
  }
}
