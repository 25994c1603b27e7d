/** What a tolerance, a dimension or a datum is on: which faces, of which product or occurrence. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { type UsersOf, usersBy } from '../../graph/users.ts';
import { itemsOf, usageChain } from '../assembly.ts';
import { DATUM, DATUM_TARGET, LOCATION, SIZE } from './types.ts';

export interface Feature {
  /** The file's name for it, or else what it consists of, such as `2 faces`. */
  name: string | null;
  faces: number[];
  edges: number[];
  /** The geometry that is neither, such as a solid, an axis or a point. */
  otherItems: number[];
  /** The product definition that it is on, if it stands for every use of that product. */
  definition: number;
  /** If it is on one occurrence, these are the usages that lead there, from the top down. */
  chain: number[];
}

const RELATING = 'SHAPE_ASPECT_RELATIONSHIP.relating_shape_aspect';
const RELATED = 'SHAPE_ASPECT_RELATIONSHIP.related_shape_aspect';
const COMPONENT_PATH = /^COMPONENT_PATH_SHAPE_ASPECT$/;
const SHAPE = /^PRODUCT_DEFINITION_SHAPE$/;
/** The recommended practice has these words for a feature's description, and some exporters give them as its name. */
const NO_NAME = /^(|multiple elements|pattern of features|single feature|none)$/i;
const FACE = /(^|_)(SUB)?FACE(_SURFACE)?$/;
const EDGE = /(^|_)(SUB)?EDGE(_CURVE)?$/;
/** These shape aspects are made of, or derived from, those that they relate. */
const MADE_OF_OTHERS =
  /^(COMPOSITE(_GROUP|_UNIT)?|CONTINUOUS|ALL_AROUND|BETWEEN|DERIVED)_SHAPE_ASPECT$|^(APEX|CENTRE_OF_SYMMETRY|EXTENSION|GEOMETRIC_(ALIGNMENT|CONTACT|INTERSECTION)|PARALLEL_OFFSET|PERPENDICULAR_TO|TANGENT)$/;

export class Features {
  readonly #graph: InstanceGraph;
  readonly #usages: UsersOf;
  readonly #properties: UsersOf;
  readonly #ties: UsersOf;
  readonly #relationshipsFrom: UsersOf;
  readonly #relationshipsTo: UsersOf;

  constructor(graph: InstanceGraph) {
    const relationship = /^(SHAPE_ASPECT(_DERIVING)?|FEATURE_FOR_DATUM_TARGET)_RELATIONSHIP$/;
    this.#graph = graph;
    this.#usages = usersBy(
      graph,
      /^(CHAIN_BASED_)?(GEOMETRIC_ITEM_SPECIFIC|ITEM_IDENTIFIED_REPRESENTATION)_USAGE$/,
      'ITEM_IDENTIFIED_REPRESENTATION_USAGE.definition',
    );
    this.#properties = usersBy(graph, /^PROPERTY_DEFINITION$/, 'PROPERTY_DEFINITION.definition');
    this.#ties = usersBy(
      graph,
      /^(SHAPE|PROPERTY)_DEFINITION_REPRESENTATION$/,
      'PROPERTY_DEFINITION_REPRESENTATION.definition',
    );
    this.#relationshipsFrom = usersBy(graph, relationship, RELATING);
    this.#relationshipsTo = usersBy(graph, relationship, RELATED);
  }

  /** The feature that shape aspects make up. The first, which may also be a dimension or a whole shape, says whose it is. */
  of(...targets: number[]): Feature {
    const graph = this.#graph;
    const aspects = new Set(targets.flatMap((target) => aspectsOf(graph, target)));
    const [first = NO_NODE] = aspects;
    const names = [...aspects].map((aspect) => nameOf(graph, aspect)).filter((name) => !NO_NAME.test(name));
    const items = new Set<number>();
    for (const aspect of aspects) {
      const own = this.#ownItems(aspect);
      for (const item of own) items.add(item);
      for (const part of this.#partsOf(aspect, own.length > 0)) aspects.add(part);
    }
    const kindOf = (item: number): 'faces' | 'edges' | 'otherItems' =>
      graph.is(item, FACE) ? 'faces' : graph.is(item, EDGE) ? 'edges' : 'otherItems';
    const { faces = [], edges = [], otherItems = [] } = Object.groupBy(items, kindOf);
    const extent = Object.entries({ face: faces, edge: edges, 'other item': otherItems })
      .filter(([, { length }]) => length > 0)
      .map(([noun, { length }]) => `${length} ${noun}${length > 1 ? 's' : ''}`);
    const chain = chainOf(graph, first);
    return {
      name: (names.length > 0 ? [...new Set(names)] : extent).join(' and ') || null,
      faces,
      edges,
      otherItems,
      definition: chain.length > 0 ? NO_NODE : subjectOf(graph, first),
      chain,
    };
  }

  /** The shape aspects that name this one as related, as a datum feature names its datum. */
  relating(aspect: number): number[] {
    return this.#relationshipsTo([aspect]).map((node) => nodeAt(this.#graph, node, RELATING));
  }

  /** The shape aspects that this one names as related, as a common datum names its datums. */
  related(aspect: number): number[] {
    return this.#relationshipsFrom([aspect]).map((node) => nodeAt(this.#graph, node, RELATED));
  }

  /** The representations of a shape aspect's properties. */
  representationsOf(aspect: number): number[] {
    return this.representationsOfProperties(this.#properties([aspect]));
  }

  representationsOfProperties(properties: number[]): number[] {
    return this.#ties(properties).map((tie) =>
      nodeAt(this.#graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation'),
    );
  }

  /** AP242 names each item by a usage, whereas AP203 and AP214 give the aspect a shape of its own. */
  #ownItems(aspect: number): number[] {
    const graph = this.#graph;
    if (graph.is(aspect, SHAPE)) return [];
    return [
      ...this.#usages([aspect]).flatMap((usage) =>
        nodesAt(graph, usage, 'ITEM_IDENTIFIED_REPRESENTATION_USAGE.identified_item'),
      ),
      ...this.representationsOf(aspect)
        .filter((representation) => graph.is(representation, /SHAPE_REPRESENTATION$/))
        .flatMap((representation) => itemsOf(graph, representation)),
    ].filter((item) => graph.isInstance(item));
  }

  #partsOf(aspect: number, hasOwnItems: boolean): number[] {
    const graph = this.#graph;
    if (graph.is(aspect, COMPONENT_PATH))
      return nodesAt(graph, aspect, 'COMPONENT_PATH_SHAPE_ASPECT.component_shape_aspect');
    if (graph.is(aspect, DATUM_TARGET)) return this.relating(aspect);
    if (hasOwnItems && !graph.is(aspect, MADE_OF_OTHERS)) return [];
    return this.related(aspect).filter((part) => !graph.is(part, DATUM) && !graph.is(part, DATUM_TARGET));
  }
}

/** Whether a feature belongs to the occurrence of `definition` that the usages of `path` lead to. */
export function appliesTo(
  { definition: own, chain }: Feature,
  path: number[],
  definition: number | undefined,
): boolean {
  return chain.length === 0
    ? own === definition
    : chain.every((node, at) => path[path.length - chain.length + at] === node);
}

/** The two shape aspects that a location is measured between. */
export function endsOf(graph: InstanceGraph, location: number): [from: number, to: number] {
  return [nodeAt(graph, location, RELATING), nodeAt(graph, location, RELATED)];
}

/** A dimension stands for what it measures, and may be a shape aspect itself. */
function aspectsOf(graph: InstanceGraph, target: number): number[] {
  const itself = graph.is(target, /(_FEATURE|SHAPE_ASPECT)$/) ? [target] : [];
  if (graph.is(target, SIZE)) return [...itself, ...nodesAt(graph, target, 'DIMENSIONAL_SIZE.applies_to')];
  return graph.is(target, LOCATION) ? [...itself, ...endsOf(graph, target)] : [target];
}

function nameOf(graph: InstanceGraph, aspect: number): string {
  if (graph.is(aspect, SHAPE)) return 'the whole shape';
  const own = (node: number): string => stringAt(graph, node, 'SHAPE_ASPECT.name').trim();
  const isPath = graph.is(aspect, COMPONENT_PATH);
  return (
    own(aspect) ||
    (isPath ? own(nodeAt(graph, aspect, 'COMPONENT_PATH_SHAPE_ASPECT.component_shape_aspect')) : '')
  );
}

/** A component's aspect may in turn be that of one of its own components, and the chain then goes on. */
function chainOf(graph: InstanceGraph, top: number): number[] {
  const aspects = new Set([top]);
  // A set's iterator also visits what is added on the way.
  for (const aspect of aspects) {
    if (!graph.is(aspect, COMPONENT_PATH)) break;
    const inner = nodeAt(graph, aspect, 'COMPONENT_PATH_SHAPE_ASPECT.component_shape_aspect');
    if (graph.is(inner, COMPONENT_PATH)) aspects.add(inner);
  }
  return [...aspects].flatMap((aspect) => usageChain(graph, subjectOf(graph, aspect)));
}

/** The product definition or the usage that a shape aspect is a feature of. */
function subjectOf(graph: InstanceGraph, aspect: number): number {
  if (graph.is(aspect, COMPONENT_PATH)) return nodeAt(graph, aspect, 'COMPONENT_PATH_SHAPE_ASPECT.location');
  const shape = graph.is(aspect, SHAPE) ? aspect : nodeAt(graph, aspect, 'SHAPE_ASPECT.of_shape');
  return nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition');
}
