/** Compares two IFC models object by object. */

import { nodeAt } from '../../graph/records.ts';
import { type BottomUp, extendedWalk, usedNodes } from '../../graph/walk.ts';
import { containers, objectName } from '../../product/building.ts';
import { IDENTITY, inverse, type Matrix, multiply } from '../../product/motion.ts';
import { objectOwners } from '../../product/object-owners.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import { type Boundary, FOLLOWED } from '../../product/sameness/comparer.ts';
import type { Revision } from '../../resolve/revision.ts';
import { isMotion, motionBetween, shownMotion } from './details.ts';
import type { Detail, Difference, Moved, Named, ProductChanges } from './difference.ts';
import { footOf, placementChange } from './linear-placements.ts';
import { attachedDetails, attributeDetails, isAttachedDetail } from './object-details.ts';
import { otherChanges, rawDetails } from './raw-details.ts';
import {
  A_PLACEMENT,
  addStatement,
  type DataChanges,
  type Sides,
  type Statements,
  separateLists,
  unmatched,
} from './subjects.ts';

const REST = -1;
const HOLDS = /^IFCREL(CONTAINEDINSPATIALSTRUCTURE|AGGREGATES)$/;
const CONTEXT = /^IFCGEOMETRICREPRESENTATION(SUB)?CONTEXT$/;

/** One revision's objects. Its nodes are `first` higher in the joint graph. */
class Side {
  readonly revision: Revision;
  readonly first: number;
  readonly holders: Map<number, number>;
  readonly placements: ObjectPlacements;
  /** The object that each placement is of. */
  readonly placed = new Map<number, number>();

  constructor(revision: Revision, first: number) {
    const { graph, hashes } = revision.analysis;
    [this.revision, this.first] = [revision, first];
    this.holders = containers(graph, hashes);
    this.placements = new ObjectPlacements(graph);
    for (const node of revision.objects.keys()) this.placed.set(this.placements.nodeOf(node) ?? -1, node);
    this.placed.delete(-1);
  }

  named(node: number, name = this.revision.objects.get(node) as string): Named {
    const { graph } = this.revision.analysis;
    return { name, title: objectName(graph, node), type: graph.typeOf(node) };
  }

  /** By door or window, the opening that it fills. */
  openingsByFilling(): Map<number, number> {
    const { graph } = this.revision.analysis;
    return new Map(
      graph
        .nodesOf(/^IFCRELFILLSELEMENT$/)
        .map((node) => [
          nodeAt(graph, node, 'IFCRELFILLSELEMENT.RelatedBuildingElement'),
          nodeAt(graph, node, 'IFCRELFILLSELEMENT.RelatingOpeningElement'),
        ]),
    );
  }

  inHolder(node: number): Matrix {
    const holder = this.holders.get(node);
    return multiply(
      holder === undefined ? IDENTITY : inverse(this.placements.inWorld(holder)),
      this.placements.inWorld(node),
    );
  }
}

export function compareObjects(sides: Sides): DataChanges {
  const { before, after, match, names, alignment, versions } = sides;
  const { graph, firstOld } = versions;
  const [old, now] = [new Side(before, firstOld), new Side(after, 0)];
  const oldNodes = new Map([...before.objects].map(([node, name]) => [name, node]));
  const pairs = new Map(
    [...after.objects].flatMap(([node, name]) => {
      const earlier = oldNodes.get(match.pairs.get(name) ?? '');
      return earlier === undefined ? [] : [[node, earlier] as const];
    }),
  );
  // An object goes by its node in `after`, or else by its node in the joint graph.
  const identities = new Map(
    [...[...after.objects.keys()], ...[...before.objects.keys()].map((node) => node + firstOld)].map(
      (node) => [node, node],
    ),
  );
  for (const [node, earlier] of pairs) identities.set(earlier + firstOld, node);

  const members = separateLists(graph);
  const walk = extendedWalk(graph, versions.walk);
  // Objects are looked up for every link of both models, which is too often for a map.
  const isObject = new Uint8Array(graph.size);
  for (const node of identities.keys()) isObject[node] = 1;
  const statements = statementsOf(sides, identities, members, walk);
  const [isContext, isPlacement] = [CONTEXT, /^IFC\w+PLACEMENT$/].map((type) =>
    graph.typeNames.map((name) => type.test(name)),
  );
  const boundary: Boundary = (user, used) => {
    const type = graph.types[used] as number;
    if (isContext?.[type]) return alignment.identityOf(used);
    if (isPlacement?.[type] && isObject[user] === 1) return A_PLACEMENT;
    return isObject[used] === 1 ? (identities.get(used) as number) : FOLLOWED;
  };
  const comparer = alignment.comparer.within(boundary, { walk });

  /** Whether two objects are placed alike, relative to the same object. */
  function samePlacement(earlier: number, node: number): boolean {
    let [had, has] = [old.placements.nodeOf(earlier) ?? -1, now.placements.nodeOf(node) ?? -1];
    for (const passed = new Set<number>(); had >= 0 && has >= 0 && !passed.has(has); ) {
      const [from, to] = [old.placements.partsOf(had), now.placements.partsOf(has)];
      if (!from || !to) return alignment.comparer.same(had + firstOld, has);
      if (
        from.axes < 0 || to.axes < 0
          ? from.axes !== to.axes
          : !alignment.comparer.same(from.axes + firstOld, to.axes)
      )
        return false;
      passed.add(has);
      [had, has] = [from.parent, to.parent];
      if (old.placed.has(had) && now.placed.has(has))
        return (
          pairs.get(now.placed.get(has) as number) === old.placed.get(had) ||
          alignment.partners[has] === had + firstOld
        );
    }
    return had < 0 === has < 0;
  }

  /** Undefined if both stand on local placements alone, or on the same other one, so that their matrices compare. */
  function changeOffTheAxes(
    earlier: number,
    node: number,
  ): Pick<Moved, 'distance' | 'angle' | 'details'> | undefined {
    const joint = (placement: number): number => (placement < 0 ? placement : placement + firstOld);
    const [from, to] = [joint(footOf(old.placements, earlier)), footOf(now.placements, node)];
    if (from < 0 || to < 0 ? from === to : alignment.comparer.same(from, to)) return undefined;
    const { distance, details } = placementChange(sides, from, to);
    const onFoot = motionBetween(old.placements.inWorld(earlier), now.placements.inWorld(node));
    return isMotion(sides, onFoot)
      ? { distance: 0, angle: 0, details: [...details, ...onFoot.details] }
      : { distance: distance * now.placements.millimetres, angle: 0, details };
  }

  const products: ProductChanges = { added: [], removed: [], renamed: [], moved: [], changed: [] };
  for (const [node, own] of after.objects) {
    const [earlier, named] = [pairs.get(node), now.named(node, names.get(own))];
    if (earlier === undefined) {
      products.added.push(named);
      continue;
    }
    const details: Detail[] = [];
    const [had, has] = [old.holders.get(earlier), now.holders.get(node)];
    const isHeldAlike = has === undefined ? had === undefined : had !== undefined && pairs.get(has) === had;
    if (!isHeldAlike || !samePlacement(earlier, node)) {
      const offTheAxes = changeOffTheAxes(earlier, node);
      const motion =
        offTheAxes ?? motionBetween(old.placements.inWorld(earlier), now.placements.inWorld(node));
      const isCarried =
        isHeldAlike &&
        !offTheAxes &&
        !isMotion(sides, motionBetween(old.inHolder(earlier), now.inHolder(node)));
      const titleOf = (side: Side, holder: number | undefined): string | null =>
        holder === undefined ? null : side.named(holder).title || side.named(holder).name;
      if (!isHeldAlike)
        motion.details.unshift({ what: 'container', before: titleOf(old, had), after: titleOf(now, has) });
      if (!isHeldAlike || (isMotion(sides, motion) && !isCarried))
        products.moved.push({ ...named, occurrence: named.name, ...shownMotion(motion) });
      else if (offTheAxes)
        details.push(
          { what: 'its placement, and perhaps where it is', before: null, after: null },
          ...motion.details,
        );
      else if (!isMotion(sides, motion))
        details.push({ what: 'how it is placed, but not where', before: null, after: null });
    }

    const itself = { olds: [earlier + firstOld], news: [node] };
    const isSameType = graph.types[earlier + firstOld] === graph.types[node];
    if (!isSameType)
      details.push({ what: 'class', before: graph.typeOf(earlier + firstOld), after: named.type });
    const attributes = comparer.sameText(earlier + firstOld, node)
      ? []
      : attributeDetails(graph, comparer, earlier + firstOld, node);
    const { labels = [], others = [] } = Object.groupBy(attributes, ({ what }) =>
      what === 'Name' || what === 'GlobalId' ? 'labels' : 'others',
    );
    if (labels.length > 0) products.renamed.push({ ...named, details: labels });

    const differing = unmatched(comparer, statements.get(node));
    for (const side of ['olds', 'news'] as const)
      differing[side] = differing[side].filter((each) => isHeldAlike || !graph.is(each, HOLDS));
    if (!comparer.sameLinks(earlier + firstOld, node))
      for (const side of ['olds', 'news'] as const) differing[side].push(...itself[side]);
    details.push(...others);
    if (differing.olds.length + differing.news.length > 0) {
      const attached = attachedDetails(graph, differing);
      // Its own attributes have been named already.
      const has = (each: number, at?: number): boolean =>
        each === node || each === earlier + firstOld || isAttachedDetail(graph, attached, each, at);
      details.push(...attached, ...rawDetails(sides, comparer, differing, { details: attached, has }));
      if (details.length === 0)
        details.push({ what: 'its relationships to other objects', before: null, after: null });
    }
    if (details.length > 0) products.changed.push({ ...named, details });
  }
  const stayed = new Set(pairs.values());
  products.removed = [...before.objects.keys()]
    .filter((node) => !stayed.has(node))
    .map((node) => old.named(node));
  const moved = new Set(products.moved.map(({ name }) => name));
  const nameOf = (node: number): string => names.get(after.objects.get(node) as string) as string;
  const carried: string[] = [];
  const openings = now.openingsByFilling();
  for (const [node, earlier] of moved.size > 0 ? pairs : []) {
    const name = nameOf(node);
    const motion = motionBetween(old.placements.inWorld(earlier), now.placements.inWorld(node));
    if (moved.has(name) || !isMotion(sides, motion)) continue;
    // A file moves a window by its opening, which no view shows. To its author, it is the window that has moved.
    if (moved.has(nameOf(openings.get(node) ?? -1)))
      products.moved.push({ ...now.named(node, name), occurrence: name, ...shownMotion(motion) });
    else carried.push(name);
  }
  return {
    products,
    occurrences: { added: [], removed: [], carried },
    partsList: countsByType(old, now),
    others: otherChanges(sides, comparer, unmatched(comparer, statements.get(REST))),
  };
}

/** By object, the instances that say something about it and that nothing uses. `members` is from `separateLists`. */
function statementsOf(
  { before, after, versions: { graph, firstOld } }: Sides,
  identities: Map<number, number>,
  members: Map<number, number>,
  { cyclic }: BottomUp,
): Map<number, Statements> {
  const ownersIn = ({ analysis, objects }: Revision): Int32Array => objectOwners(analysis, objects.keys());
  const [newOwners, oldOwners] = [ownersIn(after), ownersIn(before)];
  const ownerOf = (node: number): number => {
    const [owners, first] = node < firstOld ? [newOwners, 0] : [oldOwners, firstOld];
    const owner = owners[node - first] as number;
    return owner < 0 ? REST : (identities.get(owner + first) as number);
  };
  const [isUsed, statements] = [usedNodes(graph), new Map<number, Statements>()];
  const isOfContextType = graph.typesLike(CONTEXT);
  for (let node = 0; node < graph.size; node++) {
    const isContext = isUsed[node] === 1 && isOfContextType[graph.types[node] as number] === 1;
    if (
      (isUsed[node] === 1 && cyclic[node] === 0 && !isContext) ||
      !graph.isInstance(node) ||
      identities.has(node)
    )
      continue;
    const member = members.get(node);
    const linked =
      member === undefined && graph.typeOf(node).startsWith('IFCREL') ? Array.from(graph.linksOf(node)) : [];
    const about = linked.flatMap((used) => identities.get(used) ?? []);
    for (const subject of about.length > 0
      ? new Set(about)
      : [isContext ? REST : (identities.get(member ?? -1) ?? ownerOf(member ?? node))])
      addStatement(statements, subject, node, (member ?? node) >= firstOld);
  }
  return statements;
}

function countsByType(old: Side, now: Side): Difference['partsList'] {
  const [before, after] = [old, now].map(({ placed, revision }) =>
    Map.groupBy(placed.values(), (node) => revision.analysis.graph.typeOf(node)),
  );
  return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])]
    .sort()
    .map((type) => ({
      name: type,
      title: type,
      before: before?.get(type)?.length ?? 0,
      after: after?.get(type)?.length ?? 0,
    }))
    .filter((row) => row.before !== row.after);
}
