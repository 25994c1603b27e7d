/** Geometry is never blended. Where both sides have reshaped one subject, one side's shape is taken whole. */
import { NO_NODE } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { ifcUnits, stepUnits } from '../../graph/units.ts';
import { topologyReader } from '../../product/brep.ts';
import { sizeOf } from '../../product/size.ts';
import type { Revision } from '../../resolve/revision.ts';
import { rounded } from '../diff/details.ts';
import { firstDifference } from './describe.ts';
import type { Draft, Side } from './draft.ts';
import { addRecord, type Parameter, parametersIn } from './records.ts';
import { restoreAround } from './restore.ts';
import type { Subject } from './subjects.ts';

/** The position of an IFC object's representation, and of a type's representation maps. */
const SHAPE_PARAMETER = 6;
const STRINGS = /'[^']*'/g;

export class Shapes {
  readonly #draft: Draft;
  /** By type. A map is the geometry of its type, and not of each object that shows it. */
  readonly #isElsewhere: boolean[];
  readonly #counterparts: Map<Side, Map<number, Subject>>;

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#isElsewhere = draft.graph.typeNames.map((name) =>
      /CONTEXT$|^(IFC)?REPRESENTATION_?MAP$/.test(name),
    );
    this.#counterparts = new Map(
      draft.sides.map(([side]) => [
        side,
        new Map(side.subjects.all.map((each) => [side.nodeFor(each.head), each])),
      ]),
    );
  }

  merge(): void {
    const draft = this.#draft;
    const { ours, theirs } = draft;
    const [ourChanges, theirChanges] = [this.#changedBelow(ours), this.#changedBelow(theirs)];
    for (const subject of draft.subjects.all) {
      if (!this.#isReshaped(ours, subject, ourChanges) || !this.#isReshaped(theirs, subject, theirChanges))
        continue;
      if (this.#isReshapedAlike(subject)) continue;
      const winner = draft.settle(subject, 'geometry', ours, [
        this.#describe(ours, subject),
        this.#describe(theirs, subject),
      ]);
      this.undo(draft.otherThan(winner), subject);
    }
    for (const [side, other] of draft.sides) this.#keepUnits(side, other);
  }

  /** The base's instances that make up a subject's geometry. */
  nodesOf({ shapes }: Subject): Set<number> {
    return this.#below(shapes, (node) => node);
  }

  /** Takes back what a side has done to a subject's geometry. */
  undo(side: Side, subject: Subject): void {
    const draft = this.#draft;
    const { graph } = draft;
    const own = this.#below(this.#shapesOn(side, subject) ?? [], (node) => side.changed.get(node) ?? node);
    for (const node of own) if (side.added.has(node)) draft.dropped.add(node);
    const nodes = this.nodesOf(subject);
    // The representation of an assembly also holds the places of its occurrences, which may stay.
    for (const node of nodes)
      if (
        !graph.is(node, /^\w*_REPRESENTATION$/) ||
        this.#unitsOf(side.revision, side, subject) !== this.#unitsOf(draft.base, undefined, subject)
      )
        side.changed.delete(node);
    restoreAround(draft, side, nodes);
    const version = side.changed.get(subject.head);
    const shape = parametersIn(graph, subject.head)[SHAPE_PARAMETER];
    if (subject.kind === 'object' && version !== undefined)
      side.changed.set(
        subject.head,
        addRecord(graph, version, parametersIn(graph, version).with(SHAPE_PARAMETER, shape as Parameter)),
      );
  }

  #isInside(node: number): boolean {
    const draft = this.#draft;
    return (
      !draft.isValue(node) &&
      !this.#isElsewhere[draft.graph.types[node] as number] &&
      draft.ownerOf(node)?.subject.kind !== 'occurrence'
    );
  }

  #below(tops: number[], versionOf: (node: number) => number): Set<number> {
    const nodes = new Set(tops);
    for (const node of nodes)
      for (const used of this.#draft.graph.linksOf(versionOf(node)))
        if (this.#isInside(used)) nodes.add(used);
    return nodes;
  }

  #shapesOn(side: Side, { head }: Subject): number[] | undefined {
    return this.#counterparts
      .get(side)
      ?.get(head)
      ?.shapes.map((node) => side.nodeFor(node));
  }

  /** 1 for each node of the base in or below which the side has changed something other than names. */
  #changedBelow(side: Side): Uint8Array {
    const draft = this.#draft;
    const { graph } = draft;
    const changed = new Uint8Array(draft.base.model.graph.size);
    for (const node of side.removed) changed[node] = 1;
    for (const [node, version] of side.changed) changed[node] = Number(this.#isShapeChange(node, version));
    if (side.removed.size + side.changed.size === 0) return changed;
    for (const node of draft.base.analysis.walk.order)
      for (
        let at = graph.linkStarts[node] as number;
        changed[node] === 0 && at < (graph.linkStarts[node + 1] as number);
        at++
      )
        if (changed[graph.links[at] as number] === 1 && this.#isInside(graph.links[at] as number))
          changed[node] = 1;
    return changed;
  }

  #isShapeChange(node: number, version: number): boolean {
    const draft = this.#draft;
    const { graph } = draft;
    if (!graph.is(node, /^\w*_REPRESENTATION$/))
      return (
        graph.textOf(node).replace(STRINGS, '') !== graph.textOf(version).replace(STRINGS, '') ||
        String(graph.linksOf(node)) !== String(graph.linksOf(version))
      );
    const [before, after] = [node, version].map((each) =>
      String([...graph.linksOf(each)].filter((used) => this.#isInside(used))),
    );
    return before !== after;
  }

  #isReshaped(side: Side, subject: Subject, changed: Uint8Array): boolean {
    const shapes = this.#shapesOn(side, subject);
    return (
      shapes !== undefined &&
      (shapes.length !== subject.shapes.length ||
        subject.shapes.some((node) => changed[node] === 1 || !shapes.includes(node)))
    );
  }

  #isReshapedAlike(subject: Subject): boolean {
    const draft = this.#draft;
    const { ours, theirs, comparer } = draft;
    const [ourShapes = [], theirShapes = []] = [ours, theirs].map((side) => this.#shapesOn(side, subject));
    if (
      ourShapes.length !== theirShapes.length ||
      !ourShapes.every((node) => theirShapes.some((other) => draft.same(node, other)))
    )
      return false;
    return [...this.nodesOf(subject)].every((node) => {
      const [our, their] = [ours.changed.get(node), theirs.changed.get(node)];
      if (ours.removed.has(node) !== theirs.removed.has(node)) return false;
      if (our === undefined || their === undefined)
        return (our ?? their) === undefined || !this.#isShapeChange(node, (our ?? their) as number);
      return (
        comparer.same(our, their) || !(this.#isShapeChange(node, our) || this.#isShapeChange(node, their))
      );
    });
  }

  #describe(side: Side, subject: Subject): string {
    const product = this.#counterparts.get(side)?.get(subject.head)?.product;
    const { graph } = side.revision.analysis;
    const topology = product && topologyReader(graph)(product);
    const size = topology && sizeOf(graph, topology)?.map((length) => rounded(length, 3));
    if (size) return `${topology?.faces.length} faces, ${size.join(' × ')} mm`;
    const node = [...this.nodesOf(subject)].findLast((each) => side.changed.has(each));
    if (node === undefined) return 'another shape';
    const { what, values } = firstDifference(this.#draft, node, side.changed.get(node) as number);
    return `${what}: ${values[1]}`;
  }

  #unitsOf({ analysis: { graph } }: Revision, side: Side | undefined, subject: Subject): string {
    const [shape = NO_NODE] =
      (side ? this.#counterparts.get(side)?.get(subject.head) : subject)?.shapes ?? [];
    const { millimetres } = stepUnits(graph, nodeAt(graph, shape, 'REPRESENTATION.context_of_items'));
    return `${millimetres?.toPrecision(9)}`;
  }

  /** An assembly in other units has other numbers for its places, so the other side's new places would be wrong. */
  #keepUnits(side: Side, other: Side): void {
    const draft = this.#draft;
    const placesIn = new Set(
      [...other.added.keys(), ...other.changed.keys()].flatMap((node) => {
        const { subject, head = NO_NODE } = draft.ownerOf(node) ?? {};
        return (
          (other.added.has(head) ? subject?.ends?.map((end) => other.nodeFor(end)) : subject?.ends)?.[0] ?? []
        );
      }),
    );
    for (const subject of [...placesIn].flatMap((head) => draft.subjects.withHead(head) ?? [])) {
      const [before, after, theirs] = [
        this.#unitsOf(draft.base, undefined, subject),
        this.#unitsOf(side.revision, side, subject),
        this.#unitsOf(other.revision, other, subject),
      ];
      if (after !== before && after !== theirs && !side.removed.has(subject.head))
        draft.conflicts.push({
          name: subject.name,
          title: subject.title,
          what: 'units, which only an export in the same units can settle',
          ...(side.name === 'ours'
            ? { ours: `${Number(after)} mm`, theirs: `${Number(theirs)} mm` }
            : { ours: `${Number(theirs)} mm`, theirs: `${Number(after)} mm` }),
        });
    }
  }
}

/** The units of an IFC model hold for all of it. */
export function projectUnits({ analysis: { graph } }: Revision): string {
  const units = graph.nodesOf(/^IFCPROJECT$/).map((project) => ifcUnits(graph, project));
  return units
    .map(
      ({ millimetres, radians }) =>
        `${Number(millimetres?.toPrecision(9))} mm, ${Number((radians ?? 1).toPrecision(9))} rad`,
    )
    .join();
}
