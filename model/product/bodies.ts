/** Finds the geometry that belongs to a product itself, however the exporter has wrapped it. */
import { Failure } from '../failure.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, nodesAt } from '../graph/records.ts';
import { raiseLimit } from '../limits.ts';
import {
  type Assembly,
  type Definition,
  itemsOf,
  mappedRepresentation,
  relationshipEnds,
} from './assembly.ts';
import { IDENTITY, type Matrix, multiply } from './motion.ts';
import { mappedPlacement, occurrenceMatrix, type Placement, relatedPlacement } from './placement.ts';

/** A solid, a surface, a curve or a point, in one place. */
export interface Body {
  item: number;
  /** The representation that has it, whose context gives its units. */
  representation: number;
  /** Where it stands in the product. */
  matrix: Matrix;
  /** The sets, representations and mapped items around it, from the inside out. */
  holders: number[];
}

export interface OwnGeometry {
  bodies: Body[];
  /** Why some of the geometry is missing or may be misplaced, each as the end of a sentence about it. */
  faults: string[];
}

export const SOLID = /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|TESSELLATED_SOLID)$/;
const SOLID_OR_SHEET = new RegExp(`${SOLID.source}|^(SHELL_BASED_SURFACE_MODEL|TESSELLATED_SHELL)$`);
const SET = /^GEOMETRIC_(CURVE_)?SET$/;
const NO_GEOMETRY =
  /^(AXIS\d_PLACEMENT\w*|CARTESIAN_TRANSFORMATION_OPERATOR\w*|DIRECTION|VECTOR|COORDINATES_LIST|\w*STYLED_ITEM|CAMERA_\w+|\w*ANNOTATION_\w+|DRAUGHTING_\w+|(DESCRIPTIVE|MEASURE|VALUE|COMPOUND|INTEGER|REAL|BOOLEAN)_REPRESENTATION_ITEM|ID_ATTRIBUTE)$/;

interface Visit {
  representation: number;
  matrix: Matrix;
  holders: number[];
}

export class Bodies {
  readonly #graph: InstanceGraph;
  readonly #most: number;
  /** By representation, the relationships that tie more geometry to it. */
  readonly #related: Map<number, { relationship: number; other: number }[]>;
  readonly #ofDefinitions: Set<number>;
  readonly #construction: Set<number>;
  /** The model's solids and sheets, listed before anything is added to its graph. */
  readonly #shapes: number[];
  /** By PRODUCT_DEFINITION_SHAPE, the representations of its shape aspects. */
  readonly #ofAspects: Map<number, { representation: number }[]>;

  /** `most` bounds the bodies of one product, which nested mapped items can multiply. */
  constructor(graph: InstanceGraph, { definitions, usages }: Assembly, most: number) {
    this.#graph = graph;
    this.#most = most;
    this.#construction = new Set(constructionItems(graph));
    this.#shapes = graph.nodesOf(SOLID_OR_SHEET);
    this.#ofDefinitions = new Set(definitions.flatMap(({ representations }) => representations));
    const placing = new Set(usages.flatMap((usage) => usage.placing));
    const ends = graph.nodesOf(/^SHAPE_REPRESENTATION_RELATIONSHIP$/).flatMap((relationship) => {
      const [first, second] = relationshipEnds(graph, relationship);
      return placing.has(relationship)
        ? []
        : [
            { relationship, own: first, other: second },
            { relationship, own: second, other: first },
          ];
    });
    this.#related = Map.groupBy(ends, ({ own }) => own);
    this.#ofAspects = Map.groupBy(aspectRepresentations(graph), ({ aspect }) =>
      nodeAt(graph, aspect, 'SHAPE_ASPECT.of_shape'),
    );
  }

  of(definition: Definition): OwnGeometry {
    const found = this.inRepresentations(definition.representations, this.#placingItems(definition));
    // Some exporters hang a hybrid model's bodies on shape aspects. Others name there a body that it has already.
    const items = new Set(found.bodies.map(({ item }) => item));
    for (const { representation } of definition.shapes.flatMap((shape) => this.#ofAspects.get(shape) ?? []))
      for (const item of itemsOf(this.#graph, representation))
        if (this.#graph.is(item, SOLID_OR_SHEET) && !items.has(item) && !this.#construction.has(item)) {
          items.add(item);
          found.bodies.push({ item, representation, matrix: IDENTITY, holders: [representation] });
        }
    return withoutStandIns(this.#graph, found);
  }

  inRepresentations(representations: number[], skipped = new Set<number>()): OwnGeometry {
    const graph = this.#graph;
    const [bodies, faults, seen] = [[] as Body[], new Set<string>(), new Set<string>()];
    const isNew = (node: number, matrix: Matrix): boolean => seen.size < seen.add(`${node} ${matrix}`).size;
    const waiting = representations.map(
      (representation): Visit => ({ representation, matrix: IDENTITY, holders: [] }),
    );
    for (const visit of waiting) {
      const { representation, matrix } = visit;
      if (!isNew(representation, matrix)) continue;
      if (waiting.length + bodies.length > this.#most)
        throw new Failure(
          'limit',
          `A product has more than ${this.#most} bodies. ${raiseLimit('sceneNodes')}`,
        );
      const holders = [representation, ...visit.holders];
      const enter = (inner: number, placement: Placement, through: number[]): void => {
        if (placement.fault) faults.add(placement.fault);
        waiting.push({
          representation: inner,
          matrix: multiply(matrix, placement.matrix),
          holders: [...through, ...holders],
        });
      };
      const take = (item: number, around: number[]): void => {
        if (!graph.isInstance(item)) faults.add('it names an instance that the file lacks');
        else if (!graph.is(item, NO_GEOMETRY) && isNew(item, matrix))
          bodies.push({ item, representation, matrix, holders: around });
      };
      for (const item of itemsOf(graph, representation)) {
        if (skipped.has(item)) continue;
        if (graph.is(item, SET)) for (const member of graph.linksOf(item)) take(member, [item, ...holders]);
        else if (!graph.is(item, /^MAPPED_ITEM$/)) take(item, holders);
        else if (holders.includes(item)) faults.add('a mapped item holds itself');
        else enter(mappedRepresentation(graph, item), mappedPlacement(graph, item, representation), [item]);
      }
      for (const { relationship, other } of this.#related.get(representation) ?? [])
        if (!holders.includes(other) && !this.#ofDefinitions.has(other))
          enter(other, relatedPlacement(graph, relationship, other), []);
    }
    return { bodies, faults: [...faults] };
  }

  /** The solids and sheets that are not among `reached`, and the representations that have them. */
  loose(reached: Set<number>): { count: number; representations: number[] } {
    const graph = this.#graph;
    const strays = new Set(
      this.#shapes.filter(
        (item) => !reached.has(item) && !this.#construction.has(item) && !isStandIn(graph, item),
      ),
    );
    const representations = (strays.size > 0 ? graph.nodesOf(/SHAPE_REPRESENTATION$/) : []).filter((node) =>
      itemsOf(graph, node).some((item) => strays.has(item)),
    );
    // A sheet that is in no shape may belong to an annotation.
    const held = new Set(representations.flatMap((node) => itemsOf(graph, node)));
    return {
      count: [...strays].filter((item) => held.has(item) || graph.is(item, SOLID)).length,
      representations,
    };
  }

  /** The mapped items that only place components. An exporter may write such an item beside the usual placement. */
  #placingItems({ components, representations }: Definition): Set<number> {
    const graph = this.#graph;
    const placing = new Set(components.flatMap((usage) => usage.placing));
    const spell = (representation: number, matrix: Matrix): string =>
      `${representation} ${matrix.map((value) => Math.round(value * 1e6))}`;
    let places: Set<string> | undefined;
    for (const holder of components.length > 0 ? representations : [])
      for (const item of itemsOf(graph, holder)) {
        if (placing.has(item) || !graph.is(item, /^MAPPED_ITEM$/)) continue;
        places ??= new Set(
          components.flatMap((usage) =>
            usage.child.representations.map((each) => spell(each, occurrenceMatrix(graph, usage))),
          ),
        );
        if (places.has(spell(mappedRepresentation(graph, item), mappedPlacement(graph, item, holder).matrix)))
          placing.add(item);
      }
    return placing;
  }
}

/** The planes, axes and sketches that a designer worked with, which are no part of any product's shape. */
export function constructionItems(graph: InstanceGraph): number[] {
  return graph
    .nodesOf(/^CONSTRUCTIVE_GEOMETRY_REPRESENTATION$/)
    .flatMap((representation) => itemsOf(graph, representation))
    .filter((item) => !graph.is(item, NO_GEOMETRY));
}

/** The representations that are given for shape aspects, directly or through a property. */
export function aspectRepresentations(graph: InstanceGraph): { aspect: number; representation: number }[] {
  return graph.nodesOf(/^SHAPE_DEFINITION_REPRESENTATION$/).flatMap((tie) => {
    const property = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    const aspect = graph.is(property, /^PROPERTY_DEFINITION$|^PRODUCT_DEFINITION_SHAPE$/)
      ? nodeAt(graph, property, 'PROPERTY_DEFINITION.definition')
      : property;
    const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    return graph.typeOf(aspect) === 'SHAPE_ASPECT' ? [{ aspect, representation }] : [];
  });
}

export function isTessellated(graph: InstanceGraph, item: number): boolean {
  return graph.is(item, /^TESSELLATED_|TRIANGULATED_/);
}

/** Whether a tessellated item says that it shows an exact one. */
function isStandIn(graph: InstanceGraph, item: number): boolean {
  const isSolid = graph.is(item, /^TESSELLATED_SOLID$/);
  if (!isSolid && !graph.is(item, /^TESSELLATED_SHELL$/)) return false;
  if (
    graph.isInstance(
      nodeAt(
        graph,
        item,
        isSolid ? 'TESSELLATED_SOLID.geometric_link' : 'TESSELLATED_SHELL.topological_link',
      ),
    )
  )
    return true;
  return nodesAt(graph, item, isSolid ? 'TESSELLATED_SOLID.items' : 'TESSELLATED_SHELL.items').some(
    (face) =>
      graph.is(face, /_FACE$/) &&
      graph.is(nodeAt(graph, face, 'TESSELLATED_FACE.geometric_link'), /^(ADVANCED_FACE|FACE_SURFACE)$/),
  );
}

/** A file may give one shape both exactly and as triangles, and it must be drawn and measured once. */
function withoutStandIns(graph: InstanceGraph, { bodies, faults }: OwnGeometry): OwnGeometry {
  const exact = bodies.filter(({ item }) => graph.is(item, SOLID_OR_SHEET) && !isTessellated(graph, item));
  if (exact.length === 0) return { bodies, faults };
  return { bodies: bodies.filter(({ item }) => !isStandIn(graph, item)), faults };
}
