/** After a merge, each trade's relationships still speak of the merged objects. This makes them say it once. */
import type { AttributeName } from '../../graph/attributes.ts';
import { GraphEdits, linkTo, listOf, literal, spelledParameters } from '../../graph/edits.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, spellingAt } from '../../graph/records.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { writeValue } from '../../p21/write.ts';
import { lastSegment } from '../../sources/address.ts';
import { globalIdOf, objectName } from '../building.ts';
import { areAlike } from './alike.ts';
import { RELATIONSHIP } from './objects.ts';
import type { Trades } from './trades.ts';

interface Sides {
  head: AttributeName;
  members: AttributeName;
}

// Most relationships give their two sides at the same positions as one of these two.
const HEAD_FIRST: Sides = {
  head: 'IFCRELAGGREGATES.RelatingObject',
  members: 'IFCRELAGGREGATES.RelatedObjects',
};
const HEAD_LAST: Sides = {
  head: 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition',
  members: 'IFCRELDEFINESBYPROPERTIES.RelatedObjects',
};

/** An object can be a member of only one relationship of each `exclusive` kind. */
const KINDS: (Sides & { type: RegExp; exclusive?: true })[] = [
  { type: /^IFCRELAGGREGATES$/, ...HEAD_FIRST, exclusive: true },
  { type: /^IFCRELNESTS$/, ...HEAD_FIRST, exclusive: true },
  { type: /^IFCRELDECLARES$/, ...HEAD_FIRST, exclusive: true },
  { type: /^IFCRELFILLSELEMENT$/, ...HEAD_FIRST, exclusive: true },
  { type: /^IFCRELSERVICESBUILDINGS$/, ...HEAD_FIRST },
  { type: /^IFCRELCONTAINEDINSPATIALSTRUCTURE$/, ...HEAD_LAST, exclusive: true },
  { type: /^IFCRELDEFINESBYTYPE$/, ...HEAD_LAST, exclusive: true },
  { type: /^IFCRELASSOCIATESMATERIAL$/, ...HEAD_LAST, exclusive: true },
  { type: /^IFCRELDEFINESBYPROPERTIES$/, ...HEAD_LAST },
  {
    type: /^IFCRELASSIGNSTOGROUP$/,
    head: 'IFCRELASSIGNSTOGROUP.RelatingGroup',
    members: 'IFCRELASSIGNSTOGROUP.RelatedObjects',
  },
];

/** `merged` are the objects that have taken the place of others. */
export function mergeRelationships(graph: InstanceGraph, trades: Trades, merged: Set<number>): InstanceGraph {
  const edits = new GraphEdits(graph);
  const touching = trades
    .inOrder(graph.nodesOf(RELATIONSHIP))
    .filter((node) => graph.linksOf(node).some((used) => merged.has(used)));
  removeRepeated(graph, touching);
  const propertySets = new PropertySets(edits, trades);
  for (const { type, head: headAt, members: membersAt, exclusive } of KINDS) {
    const heads = new Map<number, number>();
    const lists = new Map<number, Set<number>>();
    const firstWith = new Map<number, number>();
    for (const node of touching.filter((each) => graph.is(each, type))) {
      const head = nodeAt(graph, node, headAt);
      const stays = (member: number): boolean => {
        if (!merged.has(member)) return true;
        if (graph.is(node, /^IFCRELDEFINESBYPROPERTIES$/)) return propertySets.admit(node, member);
        const earlier = exclusive && heads.get(member);
        if (earlier === undefined) heads.set(member, head);
        else if (earlier !== head && (globalIdOf(graph, head) || !areAlike(graph, earlier, head)))
          trades.warn(
            'trades-disagree',
            node,
            `This ${graph.typeOf(node)} ties "${objectName(graph, member)}" to something else than an earlier model does. The earlier model is followed.`,
          );
        return earlier === undefined;
      };
      const isList = spellingAt(graph, node, membersAt).startsWith('(');
      const members = nodesAt(graph, node, membersAt).filter(stays);
      const keeper = (isList && merged.has(head) ? firstWith.get(head) : undefined) ?? node;
      if (members.length === 0 || keeper !== node) graph.types[node] = NO_TYPE;
      if (members.length === 0 || !isList) continue;
      firstWith.set(head, keeper);
      const list = lists.get(keeper) ?? new Set();
      for (const member of members) list.add(member);
      lists.set(keeper, list);
    }
    for (const [node, members] of lists) edits.set(node, membersAt, listOf([...members]));
  }
  return edits.finish();
}

/** Removes each relationship that ties the same objects in the same way as an earlier one. */
function removeRepeated(graph: InstanceGraph, relationships: number[]): void {
  const keyOf = (node: number): string =>
    `${graph.typeOf(node)} ${graph.linksOf(node).filter((used) => globalIdOf(graph, used))}`;
  for (const group of Map.groupBy(relationships, keyOf).values()) {
    // These can tie a pair only once, whatever else they say.
    const isSingle = graph.is(group[0] as number, /^IFCREL(VOIDSELEMENT|PROJECTSELEMENT|CONNECTSPORT\w+)$/);
    for (const [at, node] of group.entries())
      if (group.slice(0, at).some((earlier) => isSingle || areAlike(graph, earlier, node)))
        graph.types[node] = NO_TYPE;
  }
}

/** Keeps the names of a merged object's property sets apart, as IFC requires, and loses no value. */
class PropertySets {
  readonly #edits: GraphEdits;
  readonly #trades: Trades;
  /** By the object and the name. */
  readonly #sets = new Map<string, number[]>();

  constructor(edits: GraphEdits, trades: Trades) {
    [this.#edits, this.#trades] = [edits, trades];
  }

  /** Whether the object stays in the relationship. If the name is taken by other values, it gets a renamed copy. */
  admit(relationship: number, object: number): boolean {
    const { graph } = this.#edits;
    const [set, ...more] = nodesAt(graph, relationship, HEAD_LAST.head);
    if (set === undefined || more.length > 0) return true;
    const name = objectName(graph, set);
    const earlier = this.#sets.get(`${object} ${name}`) ?? [];
    if (earlier.some((other) => areAlike(graph, other, set))) return false;
    this.#sets.set(`${object} ${name}`, [...earlier, set]);
    const trade = this.#trades.of(relationship);
    if (!trade || earlier.length === 0 || this.#trades.of(earlier[0] as number) === trade) return true;

    const copyOf = (node: number): number =>
      this.#edits.add(graph.typeOf(node), spelledParameters(graph, node));
    const [ownSet, ownRelationship] = [copyOf(set), copyOf(relationship)];
    const renamed = `${name} (${earlier.length + 1}, ${lastSegment(trade.uri)})`;
    this.#edits.set(ownSet, 'IFCROOT.Name', literal(writeValue(renamed, 'record')));
    this.#edits.set(ownRelationship, HEAD_LAST.members, listOf([object]));
    this.#edits.set(ownRelationship, HEAD_LAST.head, linkTo(ownSet));
    return false;
  }
}
