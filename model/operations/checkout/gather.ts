/** Gathers some instances of a model, all that they use, and all that is said of those. */
import type { Analysis } from '../../graph/analysis.ts';
import { useCounts } from '../../graph/walk.ts';
import { freeLists, type List } from '../../product/sameness/lists.ts';
import { findValues } from '../../product/sameness/values.ts';

/** These say something of a context or a unit, and belong wherever that is. */
export const COMPANION =
  /^(APPLICATION_PROTOCOL_DEFINITION|(NAME|DESCRIPTION|ID)_ATTRIBUTE|IFCGEOMETRICREPRESENTATIONSUBCONTEXT|IFC(MAPCONVERSION\w*|RIGIDOPERATION))$/;
const SETTING = /CONTEXT$|UNIT$/;
const [NOTHING, INSIDE, FOREIGN] = [0, 1, 2];

export class Gatherer {
  readonly lists: List[];
  readonly #analysis: Analysis;
  /** The instances that nothing uses but lists. */
  readonly statements: number[] = [];
  /** 1 for a node that says nothing about whose another is. */
  readonly #isNeutral: Uint8Array;

  constructor(analysis: Analysis) {
    const { graph, walk } = analysis;
    this.#analysis = analysis;
    this.lists = freeLists(graph);
    this.#isNeutral = findValues(graph, walk);
    for (const node of graph.nodesOf(SETTING)) this.#isNeutral[node] = 1;
    const [uses, isList] = [useCounts(graph), new Set(this.lists.map(({ node }) => node))];
    for (const { members } of this.lists) for (const member of members) (uses[member] as number)--;
    for (let node = 0; node < graph.size; node++)
      if (graph.isInstance(node) && !isList.has(node) && (uses[node] === 0 || walk.cyclic[node] === 1))
        this.statements.push(node);
  }

  /** Marks the nodes and all that they use. */
  below(nodes: Iterable<number>, marks: Uint8Array = new Uint8Array(this.#analysis.graph.size)): Uint8Array {
    const { links, linkStarts } = this.#analysis.graph;
    const waiting = [...nodes];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (marks[node] !== 0) continue;
      marks[node] = 1;
      for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++)
        waiting.push(links[at] as number);
    }
    return marks;
  }

  /** Marks what lists say of the marked nodes, and of those in turn. The lists themselves are not marked. */
  addListed(marks: Uint8Array): void {
    for (let isGrowing = true; isGrowing; ) {
      const due = this.lists.filter(
        ({ members, others }) =>
          others.some((used) => marks[used] === 0) && members.some((member) => marks[member] === 1),
      );
      this.below(
        due.flatMap(({ others }) => others),
        marks,
      );
      isGrowing = due.length > 0;
    }
  }

  /** Marks each statement about the marked nodes, unless it is about a foreign one too. */
  addStatements(marks: Uint8Array, isForeign: (node: number) => boolean): void {
    const { graph, walk } = this.#analysis;
    const { links, linkStarts } = graph;
    for (let isGrowing = true; isGrowing; ) {
      const reach = new Uint8Array(graph.size);
      for (const node of walk.order) {
        if (this.#isNeutral[node] === 1 || !graph.isInstance(node)) continue;
        let found = marks[node] === 1 ? INSIDE : isForeign(node) ? FOREIGN : NOTHING;
        for (
          let at = linkStarts[node] as number;
          marks[node] === 0 && at < (linkStarts[node + 1] as number);
          at++
        )
          found = Math.max(found, reach[links[at] as number] as number);
        reach[node] = found;
      }
      const isCompanion = (node: number): boolean =>
        reach[node] !== FOREIGN &&
        graph.is(node, COMPANION) &&
        graph.linksOf(node).some((used) => marks[used] === 1);
      const due = this.statements.filter(
        (node) => marks[node] === 0 && (reach[node] === INSIDE || isCompanion(node)),
      );
      const listed = this.lists.filter(
        ({ members, others }) =>
          members.some((member) => marks[member] === 1) && others.every((used) => reach[used] !== FOREIGN),
      );
      const more = [...due, ...listed.flatMap(({ others }) => others.filter((used) => marks[used] === 0))];
      this.below(more, marks);
      isGrowing = more.length > 0;
    }
  }
}
