/** Which IFC objects are drawn, from which of their representations, and what is cut out of them. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { usersBy } from '../../graph/users.ts';
import { compareNames } from '../../product/names.ts';

/** These would hide the building, or belong on its drawings. The parts of an alignment are drawn as its one line. */
const UNSEEN =
  /^IFC(OPENING|SPACE$|ANNOTATION|GRID$|VIRTUALELEMENT|ALIGNMENT(SEGMENT|HORIZONTAL|VERTICAL|CANT)$)/;

/**
 * Representations show one object in different ways, so only those of the best rank are drawn. A body, and any
 * that is not listed here, has the rank 0.
 */
const LESSER_RANKS = [
  /^(Body-FallBack|Surface|Reference)$/i,
  /^Axis$/i,
  /^(FootPrint|Plan|Profile|Annotation|CoG)$/i,
  /^(Box|Clearance|Lighting)$/i,
];
/** From this rank on, a representation only sketches its object. */
const FIRST_SKETCH = 2;

export class Shapes {
  readonly #graph: InstanceGraph;
  readonly #voidsOf: (objects: number[]) => number[];
  readonly #openings: Set<number>;
  /** By part, the object that it is aggregated into. */
  readonly #wholes = new Map<number, number>();
  /** The objects that have a part with a shape. */
  readonly #shownByParts = new Set<number>();

  constructor(graph: InstanceGraph) {
    this.#graph = graph;
    this.#voidsOf = usersBy(graph, /^IFCRELVOIDSELEMENT$/, 'IFCRELVOIDSELEMENT.RelatingBuildingElement');
    this.#openings = new Set(graph.nodesOf(/^IFCRELVOIDSELEMENT$/).map((node) => this.#openingOf(node)));
    for (const relationship of graph.nodesOf(/^IFCRELAGGREGATES$/)) {
      const whole = nodeAt(graph, relationship, 'IFCRELAGGREGATES.RelatingObject');
      for (const part of nodesAt(graph, relationship, 'IFCRELAGGREGATES.RelatedObjects')) {
        this.#wholes.set(part, whole);
        if (hasShape(graph, part)) this.#shownByParts.add(whole);
      }
    }
  }

  isDrawn(object: number): boolean {
    const graph = this.#graph;
    if (graph.typeOf(object) === 'IFCALIGNMENT') return true;
    if (!hasShape(graph, object) || graph.is(object, UNSEEN) || this.#openings.has(object)) return false;
    return !this.#shownByParts.has(object) || !this.of(object).isSketch;
  }

  of(object: number): { representations: number[]; isSketch: boolean } {
    const graph = this.#graph;
    const shape = nodeAt(graph, object, 'IFCPRODUCT.Representation');
    const ranked = Map.groupBy(nodesAt(graph, shape, 'IFCPRODUCTREPRESENTATION.Representations'), (node) => {
      const identifier = stringAt(graph, node, 'IFCREPRESENTATION.RepresentationIdentifier');
      return LESSER_RANKS.findIndex((rank) => rank.test(identifier)) + 1;
    });
    const best = Math.min(...ranked.keys());
    return { representations: ranked.get(best) ?? [], isSketch: best >= FIRST_SKETCH };
  }

  /** The object's own, and those of all that it is a part of. */
  openingsOf(object: number): number[] {
    const lineage = new Set([object]);
    // A set's iterator also visits what is added on the way.
    for (const part of lineage) lineage.add(this.#wholes.get(part) ?? part);
    const openings = this.#voidsOf([...lineage]).map((node) => this.#openingOf(node));
    const idOf = (opening: number): string => stringAt(this.#graph, opening, 'IFCROOT.GlobalId');
    // The order of the cuts decides the triangles, so it must not depend on how the model is numbered or split.
    return [...new Set(openings)]
      .filter((opening) => hasShape(this.#graph, opening))
      .sort((a, b) => compareNames(idOf(a), idOf(b)));
  }

  #openingOf(relationship: number): number {
    return nodeAt(this.#graph, relationship, 'IFCRELVOIDSELEMENT.RelatedOpeningElement');
  }
}

export function hasShape(graph: InstanceGraph, object: number): boolean {
  return graph.is(
    nodeAt(graph, object, 'IFCPRODUCT.Representation'),
    /^IFCPRODUCT(DEFINITIONSHAPE|REPRESENTATION)$/,
  );
}
