/** Of some things there can be only one: an object's storey, a face's colour. Both sides may have given one. */
import { nodeAt, stringAt } from '../../graph/records.ts';
import { itemsOf } from '../../product/assembly.ts';
import { firstDifference, nameOf } from './describe.ts';
import type { Draft, Side } from './draft.ts';
import { type Membership, statementOf } from './memberships.ts';
import { mergePropertySets } from './versions.ts';

const LISTS: [type: RegExp, topic: string][] = [
  [/^IFCREL(CONTAINEDINSPATIALSTRUCTURE|AGGREGATES)$/, 'container'],
  [/^IFCRELDEFINESBYTYPE$/, 'type'],
  [/^IFCRELASSOCIATESMATERIAL$/, 'material'],
  [/^IFCPRESENTATIONLAYERASSIGNMENT$/, 'layer'],
];

export function mergeTopics(draft: Draft, versions: Map<number, number>): void {
  mergeMemberships(draft, versions);
  const ourStatements = statementsOf(draft, draft.ours);
  for (const [key, { node: their, what }] of statementsOf(draft, draft.theirs)) {
    const our = ourStatements.get(key)?.node;
    if (our === undefined || draft.finalOf(their) === our) continue;
    const winner = draft.same(our, their)
      ? draft.ours
      : draft.settle(draft.partyOf(our), what, draft.ours, firstDifference(draft, our, their).values);
    draft.dropped.add(winner === draft.ours ? their : our);
  }
}

/** By what each is about, the new instances of a side of which there may be only one. */
function statementsOf(draft: Draft, side: Side): Map<string, { node: number; what: string }> {
  const { graph } = draft;
  const statements = new Map<string, { node: number; what: string }>();
  for (const node of side.added.keys()) {
    const note = (what: string, about: number, detail = ''): void => {
      if (!draft.dropped.has(node))
        statements.set(`${what} ${draft.finalOf(about)} ${detail}`, { node, what });
    };
    const type = graph.typeOf(node);
    if (type === 'STYLED_ITEM') note('colour', nodeAt(graph, node, 'STYLED_ITEM.item'));
    if (type === 'IFCSTYLEDITEM' && nodeAt(graph, node, 'IFCSTYLEDITEM.Item') >= 0)
      note('colour', nodeAt(graph, node, 'IFCSTYLEDITEM.Item'));
    if (type === 'IFCRELVOIDSELEMENT')
      note('what it voids', nodeAt(graph, node, 'IFCRELVOIDSELEMENT.RelatedOpeningElement'));
    if (type === 'IFCRELFILLSELEMENT') note('what it fills', graph.linksOf(node).at(-1) as number);
    if (type !== 'PROPERTY_DEFINITION_REPRESENTATION') continue;
    const definition = nodeAt(graph, node, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    const representation = nodeAt(graph, node, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    const group =
      stringAt(graph, representation, 'REPRESENTATION.name') ||
      stringAt(graph, definition, 'PROPERTY_DEFINITION.name');
    // A material's item is named after the material.
    const names = /^material( name)?$/i.test(group)
      ? []
      : itemsOf(graph, representation).map((item) => nameOf(draft, item));
    note(
      group || 'property',
      nodeAt(graph, definition, 'PROPERTY_DEFINITION.definition'),
      String(names.sort()),
    );
  }
  return statements;
}

function mergeMemberships(draft: Draft, versions: Map<number, number>): void {
  const { graph, ours, theirs } = draft;
  // A layer is the list itself, and no instance that the list points to.
  const target = ({ list }: Membership): number => list.others.at(-1) ?? list.node;
  const isOfSet = ({ list }: Membership): boolean => graph.is(list.node, /^IFCRELDEFINESBYPROPERTIES$/);
  const topicOf = (membership: Membership): string | undefined =>
    isOfSet(membership)
      ? nameOf(draft, target(membership)) || undefined
      : LISTS.find(([type]) => graph.is(membership.list.node, type))?.[1];
  const byTopic = (memberships: Set<Membership>): Map<string, Membership> =>
    new Map(
      [...memberships].flatMap((each) =>
        topicOf(each) && !draft.isGone(each.member)
          ? [[`${draft.finalOf(each.member)} ${topicOf(each)}`, each]]
          : [],
      ),
    );
  const [ourGains, theirGains, ourLosses, theirLosses] = [
    ours.gained,
    theirs.gained,
    ours.lost,
    theirs.lost,
  ].map(byTopic) as Map<string, Membership>[];

  for (const key of new Set([...(ourGains?.keys() ?? []), ...(theirGains?.keys() ?? [])])) {
    const [our, their, earlier] = [
      ourGains?.get(key),
      theirGains?.get(key),
      theirLosses?.has(key) ? ourLosses?.get(key) : undefined,
    ];
    // Without a gain of its own, a side that has lost the membership has removed it.
    if (!(our && their) && !earlier) continue;
    if (our && their && statementOf(draft, our.list) === statementOf(draft, their.list)) continue;
    const either = (our ?? their) as Membership;
    if (our && their && draft.same(target(our), target(their))) theirs.gained.delete(their);
    else if (
      our &&
      their &&
      isOfSet(our) &&
      [our, their].every(
        ({ list }) => list.members.length === 1 && !draft.isOfBase(list.others.at(-1) as number),
      )
    ) {
      versions.set(
        target(our),
        mergePropertySets(draft, earlier && target(earlier), target(our), target(their)),
      );
      theirs.gained.delete(their);
    } else {
      const shown = (each: Membership | undefined): string =>
        each ? nameOf(draft, target(each)) || graph.typeOf(target(each)) : 'removed';
      const winner = draft.settle(draft.partyOf(either.member), topicOf(either) as string, ours, [
        shown(our),
        shown(their),
      ]);
      const loss = winner === ours ? their : our;
      if (loss) draft.otherThan(winner).gained.delete(loss);
    }
  }
}
