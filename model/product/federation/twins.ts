/** Finds the objects that several trades each have their own copy of. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, numberAt } from '../../graph/records.ts';
import { objectName } from '../building.ts';
import { columnOf } from '../motion.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { areAlike } from './alike.ts';
import { isSameFrame } from './axes.ts';
import { idOf, RELATIONSHIP, rootedNodes, shapeOf } from './objects.ts';
import type { Trades } from './trades.ts';

const SPATIAL =
  /^IFC(SITE|BUILDING|BUILDINGSTOREY|FACILITY\w*|(BRIDGE|ROAD|RAILWAY)(PART)?|MARINE(FACILITY|PART))$/;
const STOREY = /^IFCBUILDINGSTOREY$/;
/** In millimetres. It allows for a level that was rounded in another unit. */
const SAME_HEIGHT = 1;

/** For each object that has twins, those twins. The trades must be in the same units and coordinates. */
export function findTwins(graph: InstanceGraph, trades: Trades): Map<number, number[]> {
  return new TwinFinder(graph, trades).find();
}

class TwinFinder {
  readonly #graph: InstanceGraph;
  readonly #trades: Trades;
  readonly #placements: ObjectPlacements;
  readonly #twins = new Map<number, number[]>();
  /** The earlier object that another is a copy of, even if the two cannot be merged. */
  readonly #originals = new Map<number, number>();
  readonly #parents = new Map<number, number>();
  readonly #openings = new Map<number, number[]>();
  /** The objects so far that are no twins, under their GlobalIds and under their places in the spatial tree. */
  readonly #known = new Map<string, number[]>();

  constructor(graph: InstanceGraph, trades: Trades) {
    [this.#graph, this.#trades, this.#placements] = [graph, trades, new ObjectPlacements(graph)];
    for (const node of graph.nodesOf(/^IFCRELAGGREGATES$/))
      for (const part of nodesAt(graph, node, 'IFCRELAGGREGATES.RelatedObjects'))
        this.#parents.set(part, nodeAt(graph, node, 'IFCRELAGGREGATES.RelatingObject'));
    for (const node of graph.nodesOf(/^IFCREL(VOIDS|PROJECTS)ELEMENT$/)) {
      const host = nodeAt(graph, node, 'IFCRELVOIDSELEMENT.RelatingBuildingElement');
      append(this.#openings, host, nodeAt(graph, node, 'IFCRELVOIDSELEMENT.RelatedOpeningElement'));
    }
  }

  find(): Map<number, number[]> {
    const graph = this.#graph;
    const [first, ...others] = this.#trades.all;
    for (const { project } of others) this.#join(first.project, project);
    const openings = new Set([...this.#openings.values()].flat());
    const objects = rootedNodes(graph).filter(
      (node) => !graph.is(node, RELATIONSHIP) && !graph.is(node, /^IFCPROJECT$/) && !openings.has(node),
    );
    for (const own of Map.groupBy(this.#trades.inOrder(objects), (node) => this.#trades.of(node)).values()) {
      const ids = new Set(own.map((node) => idOf(graph, node)));
      const depths = new Map(own.map((node) => [node, this.#depthOf(node)]));
      for (const node of own.sort((a, b) => (depths.get(a) as number) - (depths.get(b) as number)))
        this.#place(node, ids);
    }
    return this.#twins;
  }

  /** `ids` are those of the node's own trade. An earlier object with one of them is left for its namesake by id. */
  #place(node: number, ids: Set<string>): void {
    const graph = this.#graph;
    const idKey = `${graph.typeOf(node)} ${idOf(graph, node)}`;
    const parent = this.#parents.get(node) ?? NO_NODE;
    const treeKey = `${graph.typeOf(node)} in ${this.#originals.get(parent) ?? parent}`;
    const isSpatial = graph.is(node, SPATIAL);
    const peers = isSpatial ? this.#earlier(treeKey, node) : [];
    const namesakes = this.#namesakesOf(node, peers).filter((other) => !ids.has(idOf(graph, other)));
    const level = namesakes.filter((other) => this.#isLevel(node, other));
    const byId = this.#earlier(idKey, node);
    const candidates = byId.length === 0 && level.length === 1 ? level : byId;
    const original = candidates.find((other) => this.#canMerge(node, other));

    if (
      (original !== undefined && !this.#isLevel(node, original)) ||
      (candidates.length === 0 && namesakes.length > level.length)
    )
      this.#trades.warn(
        'storey-height',
        node,
        `The storey "${objectName(graph, node)}" is at another height in an earlier model. The objects of both stay where their own files have them, so check that the models line up.`,
      );
    if (original !== undefined) this.#join(original, node);
    else {
      if (candidates[0] !== undefined) this.#originals.set(node, candidates[0]);
      if (isSpatial && candidates.length === 0) append(this.#known, treeKey, node);
    }
    append(this.#known, idKey, original ?? node);
  }

  /** Exporters often leave the only site or building unnamed, and it then matches the other trade's only one. */
  #namesakesOf(node: number, peers: number[]): number[] {
    const graph = this.#graph;
    const nameOf = (object: number): string => objectName(graph, object).trim().toLowerCase();
    const isOnlyPair = (peer: number): boolean =>
      peers.length === 1 && !graph.is(node, STOREY) && [node, peer].every((each) => this.#isOnlyOne(each));
    return peers.filter(
      (peer) => nameOf(peer) === nameOf(node) || ([node, peer].map(nameOf).includes('') && isOnlyPair(peer)),
    );
  }

  /** Whether its parent has no other part of its type. */
  #isOnlyOne(node: number): boolean {
    const [type, parent] = [this.#graph.typeOf(node), this.#parents.get(node)];
    return ![...this.#parents].some(
      ([part, whole]) => whole === parent && part !== node && this.#graph.typeOf(part) === type,
    );
  }

  /** The objects under a key that have no copy in the node's trade yet. */
  #earlier(key: string, node: number): number[] {
    const trade = this.#trades.of(node);
    return [...new Set(this.#known.get(key))].filter((other) =>
      this.#copiesOf(other).every((copy) => this.#trades.of(copy) !== trade),
    );
  }

  #copiesOf(original: number): number[] {
    return [original, ...(this.#twins.get(original) ?? [])];
  }

  #join(original: number, twin: number): void {
    append(this.#twins, original, twin);
    this.#originals.set(twin, original);
    // An opening belongs to one element, so it is merged only with that.
    for (const [opening, other] of this.#pairedOpenings(twin, original) ?? []) {
      append(this.#twins, other, opening);
      this.#originals.set(opening, other);
    }
  }

  /** Merging may lose no shape, and may change none. */
  #canMerge(node: number, original: number): boolean {
    const graph = this.#graph;
    if (!this.#pairedOpenings(node, original)) return false;
    const shaped = this.#copiesOf(original).find((copy) => shapeOf(graph, copy) !== undefined);
    const hasShape = shapeOf(graph, node) !== undefined;
    if (hasShape && shaped !== undefined) return this.#hasSameShape(node, shaped);
    if (graph.is(node, SPATIAL) || hasShape || shaped !== undefined) return true;
    return this.#placements.nodeOf(node) === undefined
      ? areAlike(graph, node, original)
      : this.#hasSameShape(node, original);
  }

  #hasSameShape(a: number, b: number): boolean {
    const [graph, placements] = [this.#graph, this.#placements];
    const isSamePlace =
      placements.isKnown(a) && placements.isKnown(b)
        ? isSameFrame(placements.inWorld(a), placements.inWorld(b))
        : areAlike(graph, placements.nodeOf(a) ?? NO_NODE, placements.nodeOf(b) ?? NO_NODE);
    return isSamePlace && areAlike(graph, shapeOf(graph, a) ?? NO_NODE, shapeOf(graph, b) ?? NO_NODE);
  }

  /** Each opening of one element with the same opening of another, or undefined if their openings differ. */
  #pairedOpenings(node: number, original: number): [number, number][] | undefined {
    const [own = [], others = []] = [this.#openings.get(node), this.#openings.get(original)];
    const byId = new Map(others.map((other) => [idOf(this.#graph, other), other]));
    const pairs = own.flatMap((opening): [number, number][] => {
      const other = byId.get(idOf(this.#graph, opening));
      return other !== undefined && other !== opening && this.#hasSameShape(opening, other)
        ? [[opening, other]]
        : [];
    });
    return pairs.length === own.length && own.length === others.length ? pairs : undefined;
  }

  #isLevel(a: number, b: number): boolean {
    if (!this.#graph.is(a, STOREY)) return true;
    const arePlaced = [a, b].every((storey) => this.#placements.nodeOf(storey) !== undefined);
    const [first, second] = [a, b].map((storey) =>
      arePlaced
        ? columnOf(this.#placements.inWorld(storey), 3)[2]
        : (numberAt(this.#graph, storey, 'IFCBUILDINGSTOREY.Elevation') ?? Number.NaN) *
          this.#placements.millimetres,
    ) as [number, number];
    // A height that is not stated contradicts none.
    return !(Math.abs(first - second) > SAME_HEIGHT);
  }

  #depthOf(node: number): number {
    const above = new Set([node]);
    // A set's iterator also visits what is added on the way.
    for (const each of above) above.add(this.#parents.get(each) ?? each);
    return above.size;
  }
}

function append<Key>(lists: Map<Key, number[]>, key: Key, member: number): void {
  if (!lists.get(key)?.push(member)) lists.set(key, [member]);
}
