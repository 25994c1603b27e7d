/** Geometry is never blended. Where both sides have reshaped one subject, one side's shape is taken whole. */
import { topologyReader } from '../../product/brep.ts';
import { sizeOf } from '../../product/size.ts';
import { rounded } from '../diff/details.ts';
import { firstDifference } from './describe.ts';
import type { Draft, Side } from './draft.ts';
import { addRecord, type Parameter, parametersIn } from './records.ts';
import { restoreAround } from './restore.ts';
import type { Subject } from './subjects.ts';
import { isRescaled } from './units.ts';

/** The position of an IFC object's representation, and of a type's representation maps. */
const SHAPE_PARAMETER = 6;
const REPRESENTATION = /^\w*_REPRESENTATION$/;
const STRINGS = /'[^']*'/g;

export class Shapes {
  readonly #draft: Draft;
  /** By type. A map is the geometry of its type, and not of each object that shows it. */
  readonly #isElsewhere: boolean[];

  constructor(draft: Draft) {
    this.#draft = draft;
    this.#isElsewhere = draft.graph.typeNames.map((name) =>
      /CONTEXT$|^(IFC)?REPRESENTATION_?MAP$/.test(name),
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
    this.#dropComponents(side, subject);
    const nodes = this.nodesOf(subject);
    // The representation of an assembly also holds the places of its occurrences, which may stay.
    const keepsPlaces = !isRescaled(draft, side, subject);
    for (const node of nodes) if (!(keepsPlaces && graph.is(node, REPRESENTATION))) side.changed.delete(node);
    restoreAround(draft, side, nodes);
    const version = side.changed.get(subject.head);
    const shape = parametersIn(graph, subject.head)[SHAPE_PARAMETER];
    if (subject.kind === 'object' && version !== undefined)
      side.changed.set(
        subject.head,
        addRecord(graph, version, parametersIn(graph, version).with(SHAPE_PARAMETER, shape as Parameter)),
      );
  }

  /** Where a side has made an assembly of a part, the occurrences that it alone has added are its new shape. */
  #newComponents(side: Side, { product, head }: Subject): Subject[] {
    if (product?.occurrences.length !== 0) return [];
    return side.subjects.all.filter(
      (each) => each.ends && side.nodeFor(each.ends[0]) === head && this.#isOnlyOf(side, each.head),
    );
  }

  /** Drops those occurrences, and each new product that nothing else uses, with all below it. */
  #dropComponents(side: Side, subject: Subject): void {
    const { dropped } = this.#draft;
    const { all } = side.subjects;
    const occurrences = this.#newComponents(side, subject);
    for (const { head, ends } of occurrences) {
      dropped.add(side.nodeFor(head));
      const component = ends?.[1] as number;
      const isUsed = all.some(
        (each) => each.ends?.[1] === component && !dropped.has(side.nodeFor(each.head)),
      );
      if (isUsed || !this.#isOnlyOf(side, component)) continue;
      dropped.add(side.nodeFor(component));
      occurrences.push(...all.filter((each) => each.ends?.[0] === component));
    }
  }

  /** Whether this side alone has added a node of its own graph. */
  #isOnlyOf(side: Side, own: number): boolean {
    const node = side.nodeFor(own);
    return side.added.has(node) && ![...this.#draft.twins].some((pair) => pair.includes(node));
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
    return side.counterparts.get(head)?.shapes.map((node) => side.nodeFor(node));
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
    if (!graph.is(node, REPRESENTATION))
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
        (subject.shapes.some((node) => side.changed.has(node)) && isRescaled(this.#draft, side, subject)) ||
        subject.shapes.some((node) => changed[node] === 1 || !shapes.includes(node)))
    );
  }

  #isReshapedAlike(subject: Subject): boolean {
    const draft = this.#draft;
    const { ours, theirs, comparer } = draft;
    const [ourShapes = [], theirShapes = []] = [ours, theirs].map((side) => this.#shapesOn(side, subject));
    if (
      [ours, theirs].some((side) => this.#newComponents(side, subject).length > 0) ||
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
    const product = side.counterparts.get(subject.head)?.product;
    const { graph } = side.revision.analysis;
    const topology = product && topologyReader(graph)(product);
    const size = topology && sizeOf(graph, topology)?.map((length) => rounded(length, 3));
    if (size) return `${topology?.faces.length} faces, ${size.join(' × ')} mm`;
    const node = [...this.nodesOf(subject)].findLast((each) => side.changed.has(each));
    if (node === undefined) return 'another shape';
    const { what, values } = firstDifference(this.#draft, node, side.changed.get(node) as number);
    return what.includes(', ') ? `${what}: ${values[1]}` : `another ${what === 'kind' ? values[1] : what}`;
  }
}
