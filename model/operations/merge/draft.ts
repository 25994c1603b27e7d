/** A merge in the making: the base, the two edits, and what has been decided about them so far. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { bottomUp } from '../../graph/walk.ts';
import { Comparer, FOLLOWED } from '../../product/sameness/comparer.ts';
import { Noise } from '../../product/sameness/noise.ts';
import { Precision } from '../../product/sameness/precision.ts';
import { findValues } from '../../product/sameness/values.ts';
import type { Revision } from '../../resolve/revision.ts';
import { wholeScaleOf } from '../../resolve/whole-scale.ts';
import type { DetailValue } from '../diff/difference.ts';
import type { Edit } from './edit.ts';
import { type Memberships, readMemberships } from './memberships.ts';
import type { Subject, Subjects } from './subjects.ts';

export type SideName = 'ours' | 'theirs';

export interface Conflict {
  /** The anchor of the product, occurrence or object, by which `take` settles it. */
  name: string;
  title: string;
  what: string;
  /** What each side has. */
  ours: DetailValue;
  theirs: DetailValue;
}

export interface Side extends Edit, Memberships {
  name: SideName;
  /** Its own subjects, by the draft's node for each one's head. */
  counterparts: Map<number, Subject>;
}

export interface Owner {
  subject: Subject;
  /** The draft's node for the subject's head. */
  head: number;
}

export type Party = Pick<Subject, 'name' | 'title'>;

/** Stands for what belongs to no product or object. No anchor has this name. */
export const WHOLE_MODEL: Party = { name: '(model)', title: 'the whole model' };

export interface DraftParts {
  graph: InstanceGraph;
  base: Revision;
  subjects: Subjects;
  edits: Record<SideName, Edit>;
  take?: Record<string, SideName> | undefined;
  tolerance?: number | undefined;
}

export class Draft {
  readonly graph: InstanceGraph;
  readonly base: Revision;
  readonly subjects: Subjects;
  readonly ours: Side;
  readonly theirs: Side;
  readonly noise: Noise;
  /** It stops at the instances of the base, so it says whether two sides have added the same. */
  readonly comparer: Comparer;
  readonly conflicts: Conflict[] = [];
  /** The names that `take` was needed for. */
  readonly taken = new Set<string>();
  /** A node that theirs has added, and the one of ours that stands for both. */
  readonly twins = new Map<number, number>();
  /** Base nodes that stay although a side has removed them. */
  readonly restored = new Set<number>();
  /** Nodes that a side has, and that the result must not have. */
  readonly dropped = new Set<number>();
  readonly #take: Map<string, SideName>;
  readonly #values: Uint8Array;
  readonly #baseSize: number;

  constructor({ graph, base, subjects, edits, take = {}, tolerance }: DraftParts) {
    [this.graph, this.base, this.subjects] = [graph, base, subjects];
    this.#take = new Map(Object.entries(take));
    this.#baseSize = base.model.graph.size;
    this.#values = new Uint8Array(graph.size);
    this.#values.set(findValues(base.model.graph, base.analysis.walk));
    for (const node of [...edits.ours.newValues, ...edits.theirs.newValues]) this.#values[node] = 1;
    this.noise = new Noise(graph, { precision: new Precision(graph, tolerance, wholeScaleOf(base.model)) });
    const isOfBase = (node: number): boolean => this.isOfBase(node);
    this.comparer = new Comparer(
      graph,
      bottomUp(graph),
      this.noise,
      (_, used) => (isOfBase(used) ? used : FOLLOWED),
      isOfBase,
    );
    const sideOf = (name: SideName): Side => {
      const edit = edits[name];
      const counterparts = new Map(edit.subjects.all.map((subject) => [edit.nodeFor(subject.head), subject]));
      return { ...edit, ...readMemberships(this, edit), name, counterparts };
    };
    [this.ours, this.theirs] = [sideOf('ours'), sideOf('theirs')];
  }

  /** Each side, with the other. */
  get sides(): [Side, Side][] {
    return [
      [this.ours, this.theirs],
      [this.theirs, this.ours],
    ];
  }

  otherThan(side: Side): Side {
    return side === this.ours ? this.theirs : this.ours;
  }

  isValue(node: number): boolean {
    return this.#values[node] === 1;
  }

  /** Whether it is an instance of the base, and no mere value. */
  isOfBase(node: number): boolean {
    return node < this.#baseSize && this.#values[node] === 0;
  }

  /** Whether two links lead to the same instance, or to new ones that are the same. */
  same(a: number, b: number): boolean {
    if (this.finalOf(a) === this.finalOf(b)) return true;
    return !this.isOfBase(a) && !this.isOfBase(b) && this.comparer.same(a, b);
  }

  finalOf(node: number): number {
    return this.twins.get(node) ?? node;
  }

  isGone(node: number): boolean {
    if (this.dropped.has(node)) return true;
    return (this.ours.removed.has(node) || this.theirs.removed.has(node)) && !this.restored.has(node);
  }

  /** The subject that a node belongs to, as the side that added the node has it. */
  ownerOf(node: number): Owner | undefined {
    const side = [this.ours, this.theirs].find(({ added }) => added.has(node));
    const subject = side
      ? side.subjects.ownerOf(side.added.get(node) ?? NO_NODE)
      : this.subjects.ownerOf(node);
    if (!subject) return undefined;
    const head = side ? side.nodeFor(subject.head) : subject.head;
    return { subject: this.subjects.withHead(head) ?? subject, head };
  }

  partyOf(node: number): Party {
    return this.ownerOf(node)?.subject ?? WHOLE_MODEL;
  }

  /**
   * Gives the side that wins a disagreement. Unless `take` names it, that is a conflict, and ours wins for now so
   * that the other conflicts can be found. `values` are what `side` and the other have.
   */
  settle({ name, title }: Party, what: string, side: Side, values: [DetailValue, DetailValue]): Side {
    const taken = this.#take.get(name);
    if (taken) this.taken.add(name);
    const [ours, theirs] = side === this.ours ? values : [values[1], values[0]];
    if (!taken && !this.conflicts.some((each) => each.name === name && each.what === what))
      this.conflicts.push({ name, title, what, ours, theirs });
    return this[taken ?? 'ours'];
  }
}
