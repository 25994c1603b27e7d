/** What both sides have added is added once. Two different things of one identity are a conflict. */
import { NEAR } from '../../product/identity/cards.ts';
import { columnOf, distance } from '../../product/motion.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import type { Draft, Side } from './draft.ts';
import { restoreAround } from './restore.ts';
import { RESOURCE, type Subject } from './subjects.ts';

/** The new instances of one subject, or of none. `tops` are those that no other of them uses. */
interface Group {
  subject: Subject | undefined;
  head: number;
  nodes: number[];
  tops: number[];
}

const NOBODY = -1;

function groupsOf(draft: Draft, side: Side): Map<number, Group> {
  const lists = new Set(side.newLists.map(([node]) => node));
  const things = [...side.added.keys()].filter(
    (node) => !draft.isValue(node) && !lists.has(node) && draft.graph.isInstance(node),
  );
  const groups = new Map<number, Group>();
  for (const [head, nodes] of Map.groupBy(things, (node) => draft.ownerOf(node)?.head ?? NOBODY)) {
    const used = new Set(nodes.flatMap((node) => [...draft.graph.linksOf(node)]));
    groups.set(head, {
      subject: draft.ownerOf(head)?.subject,
      head,
      nodes,
      tops: nodes.filter((node) => !used.has(node)),
    });
  }
  return groups;
}

/**
 * Makes twins of two instances that are the same, and of all that they use. It does nothing and says so if that
 * would mix up new subjects which are not twins themselves.
 */
function join(draft: Draft, ourTop: number, theirTop: number): boolean {
  const { twins, noise, comparer, ours } = draft;
  const pairs = new Map([[theirTop, ourTop]]);
  for (const [their, our] of pairs) {
    const [ourHead = NOBODY, theirHead = NOBODY] = [our, their].map((node) => draft.ownerOf(node)?.head);
    const isOfNewSubject = ours.added.has(ourHead) || draft.theirs.added.has(theirHead);
    if ((twins.get(their) ?? our) !== our || (isOfNewSubject && draft.finalOf(theirHead) !== ourHead))
      return false;
    const isNew = (node: number): boolean => !draft.isOfBase(node) && !draft.isValue(node);
    const theirGroups = noise.groupsOf(their);
    for (const [at, { links, isSet }] of noise.groupsOf(our).entries()) {
      const [olds, news] = [links.filter(isNew), theirGroups[at]?.links.filter(isNew) ?? []];
      if (olds.length !== news.length) return false;
      const below = isSet
        ? comparer.match(olds, news).pairs
        : olds.map((old, place) => [old, news[place] as number] as const);
      for (const [old, now] of below) if (!pairs.has(now)) pairs.set(now, old);
    }
  }
  for (const [their, our] of pairs) twins.set(their, our);
  return true;
}

export function mergeAdditions(draft: Draft): void {
  const { ours, theirs, comparer, twins } = draft;
  const [ourGroups, theirGroups] = [groupsOf(draft, ours), groupsOf(draft, theirs)];
  const [ourNew, theirNew] = [
    [...ourGroups.values()].filter(({ head }) => ours.added.has(head)),
    [...theirGroups.values()].filter(({ head }) => theirs.added.has(head)),
  ];
  const outline = ({ subject, tops }: Group): string =>
    `${subject?.kind} ${subject?.id} ${tops.map((node) => comparer.outlines.structure(node)).sort((a, b) => a - b)}`;
  const waiting = Map.groupBy(ourNew, outline);
  let alike = theirNew.flatMap((their) => {
    const rivals = waiting.get(outline(their)) ?? [];
    const place = rivals.findIndex(({ tops }) => comparer.match(tops, their.tops).news.length === 0);
    return place < 0 ? [] : [{ our: rivals.splice(place, 1)[0] as Group, their }];
  });
  // One subject is a twin only if those that it uses are, so a failure may bring others down.
  for (let count = -1; count !== alike.length; ) {
    count = alike.length;
    twins.clear();
    for (const { our, their } of alike) twins.set(their.head, our.head);
    alike = alike.filter(({ our, their }) =>
      comparer.match(our.tops, their.tops).pairs.every((pair) => join(draft, ...pair)),
    );
  }
  for (const [head, their] of theirGroups)
    for (const pair of comparer.match(ourGroups.get(head)?.tops ?? [], their.tops).pairs)
      join(draft, ...pair);

  const twinned = new Set(alike.flatMap(({ our, their }) => [our, their]));
  const [ourOwn, theirOwn] = [
    ourNew.filter((group) => !twinned.has(group)),
    theirNew.filter((group) => !twinned.has(group)),
  ];
  const drop = (groups: Group[]): void => {
    for (const node of groups.flatMap(({ nodes }) => nodes))
      if (!draft.graph.is(node, RESOURCE)) draft.dropped.add(node);
  };
  const ourIds = Map.groupBy(ourOwn, ({ subject }) => subject?.id);
  for (const their of theirOwn) {
    const [our] = (their.subject?.id && ourIds.get(their.subject.id)) || [];
    if (!our?.subject) continue;
    const winner = draft.settle(our.subject, 'added on both sides, differently', ours, [
      our.subject.title,
      their.subject?.title ?? '',
    ]);
    drop([winner === ours ? their : our]);
  }

  for (const subject of draft.subjects.all) {
    if (!subject.ends || !ours.removed.has(subject.head) || !theirs.removed.has(subject.head)) continue;
    const ourHeirs = ourOwn.filter((group) => takesOver(draft, ours, group, subject));
    const theirHeirs = theirOwn.filter((group) => takesOver(draft, theirs, group, subject));
    if (ourHeirs.length + theirHeirs.length === 0) continue;
    const told = (groups: Group[]): string =>
      groups.length > 0 ? `replaced by ${groups.map((group) => group.subject?.name).join(', ')}` : 'removed';
    const winner = draft.settle(subject, 'occurrence', ours, [told(ourHeirs), told(theirHeirs)]);
    drop(winner === ours ? theirHeirs : ourHeirs);
    // The other side may have removed the component with its last occurrence.
    const component = subject.ends[1];
    if (!winner.removed.has(component)) restoreAround(draft, draft.otherThan(winner), [component]);
  }
}

/** Whether a new occurrence stands for one that is gone: as its component somewhere else, or as another in its place. */
function takesOver(draft: Draft, side: Side, { subject }: Group, gone: Subject): boolean {
  if (!subject?.ends || !subject.usage || !gone.usage) return false;
  const [assembly, component] = subject.ends.map((end) => side.nodeFor(end));
  if (component === gone.ends?.[1]) return true;
  const here = columnOf(occurrenceMatrix(side.revision.model.graph, subject.usage), 3);
  return (
    assembly === gone.ends?.[0] &&
    distance(here, columnOf(occurrenceMatrix(draft.base.model.graph, gone.usage), 3)) <= NEAR
  );
}
