/** Reads where occurrences, mapped items and related representations stand. */
import type { AttributeName } from '../graph/attributes.ts';
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { nodeAt, numberAt, numbersAt, spellingAt } from '../graph/records.ts';
import { millimetresIn } from '../graph/units.ts';
import { axesOf, itemsOf, mappedRepresentation, relationshipEnds, type Usage } from './assembly.ts';
import {
  columnOf,
  cross,
  dot,
  frameAt,
  IDENTITY,
  inverse,
  type Matrix,
  multiply,
  scaled,
  type Vector,
} from './motion.ts';

export interface Placement {
  matrix: Matrix;
  /** Why the matrix is a guess, as the end of a sentence about the placed thing. */
  fault?: string | undefined;
}

const OPERATOR = /^CARTESIAN_TRANSFORMATION_OPERATOR_3D$/;
const TRANSFORMATION = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION.transformation_operator';

/** Where an occurrence is in its assembly. */
export function occurrenceMatrix(graph: InstanceGraph, usage: Usage): Matrix {
  return occurrencePlacement(graph, usage).matrix;
}

export function occurrencePlacement(graph: InstanceGraph, { placing, parent, child }: Usage): Placement {
  const mapped = placing.find((node) => graph.is(node, /^MAPPED_ITEM$/));
  if (mapped !== undefined) {
    const tie = placing.find((node) => graph.is(node, /^SHAPE_DEFINITION_REPRESENTATION$/));
    const holder =
      tie === undefined
        ? parent.representations.find((each) => itemsOf(graph, each).includes(mapped))
        : nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    return mappedPlacement(graph, mapped, holder ?? NO_NODE);
  }
  const relationship = placing.find((node) => graph.typeOf(node).includes('RELATIONSHIP'));
  if (relationship === undefined) return { matrix: IDENTITY, fault: 'the file gives it no placement' };
  const [first, second] = relationshipEnds(graph, relationship);
  // Exporters swap the two representations often enough for CAD systems to put up with it.
  const isSwapped = child.representations.includes(second) && !child.representations.includes(first);
  return relatedPlacement(graph, relationship, isSwapped ? second : first);
}

/** Where a mapped item puts its representation in `holder`, the representation that has the item. */
export function mappedPlacement(graph: InstanceGraph, item: number, holder: number): Placement {
  const origin = nodeAt(
    graph,
    nodeAt(graph, item, 'MAPPED_ITEM.mapping_source'),
    'REPRESENTATION_MAP.mapping_origin',
  );
  return between(
    frame(graph, origin, mappedRepresentation(graph, item)),
    frame(graph, nodeAt(graph, item, 'MAPPED_ITEM.mapping_target'), holder),
  );
}

/** Where a relationship puts `placed`, which is one of its two representations, in the other. */
export function relatedPlacement(graph: InstanceGraph, relationship: number, placed: number): Placement {
  if (!graph.is(relationship, /_WITH_TRANSFORMATION$/)) return { matrix: IDENTITY };
  const [first, second] = relationshipEnds(graph, relationship);
  const { matrix, fault } = transformationOf(
    graph,
    nodeAt(graph, relationship, TRANSFORMATION),
    first,
    second,
  );
  return { matrix: placed === first ? matrix : inverse(matrix), fault };
}

function transformationOf(
  graph: InstanceGraph,
  transformation: number,
  first: number,
  second: number,
): Placement {
  if (!graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/)) return frame(graph, transformation, second);
  const items: [number, number] = [
    nodeAt(graph, transformation, 'ITEM_DEFINED_TRANSFORMATION.transform_item_1'),
    nodeAt(graph, transformation, 'ITEM_DEFINED_TRANSFORMATION.transform_item_2'),
  ];
  const holds = (representation: number, item: number): boolean =>
    graph.linksOf(representation).includes(item);
  // Exporters swap the two placements too.
  if (!holds(first, items[0]) && holds(first, items[1]) && holds(second, items[0])) items.reverse();
  return between(frame(graph, items[0], first), frame(graph, items[1], second));
}

function between(from: Placement, to: Placement): Placement {
  return { matrix: multiply(to.matrix, inverse(from.matrix)), fault: from.fault ?? to.fault };
}

/** The frame of a placement or an operator that is in a representation's units. */
export function frame(graph: InstanceGraph, placement: number, representation: number): Placement {
  const millimetres = millimetresIn(graph, contextOf(graph, representation)) ?? 1;
  if (graph.is(placement, OPERATOR)) return operatorFrame(graph, placement, millimetres);
  if (!graph.is(placement, /^AXIS2_PLACEMENT_3D$/))
    return {
      matrix: IDENTITY,
      fault: graph.isInstance(placement)
        ? `it is placed by a ${graph.typeOf(placement)}, which Anchorage does not understand`
        : 'its placement names an instance that the file lacks',
    };
  const { location, z, x } = axesOf(graph, placement);
  return frameFrom(location, z, x, millimetres);
}

/** Unlike a placement, an operator may scale, and it mirrors if its second axis points the other way. */
function operatorFrame(graph: InstanceGraph, operator: number, millimetres: number): Placement {
  const ratios = (axis: AttributeName): number[] =>
    numbersAt(graph, nodeAt(graph, operator, axis), 'DIRECTION.direction_ratios');
  const origin = nodeAt(graph, operator, 'CARTESIAN_TRANSFORMATION_OPERATOR.local_origin');
  const { matrix, fault } = frameFrom(
    graph.is(origin, /^CARTESIAN_POINT$/) ? numbersAt(graph, origin, 'CARTESIAN_POINT.coordinates') : [],
    ratios('CARTESIAN_TRANSFORMATION_OPERATOR_3D.axis3'),
    ratios('CARTESIAN_TRANSFORMATION_OPERATOR.axis1'),
    millimetres,
  );
  const scaleName = 'CARTESIAN_TRANSFORMATION_OPERATOR.scale';
  const scale = spellingAt(graph, operator, scaleName) === '$' ? 1 : numberAt(graph, operator, scaleName);
  if (scale === undefined || scale <= 0)
    return { matrix, fault: fault ?? 'the scale of its placement is not a positive number' };
  const y = ratios('CARTESIAN_TRANSFORMATION_OPERATOR.axis2');
  const sense = isVector(y) && dot(y, columnOf(matrix, 1)) < 0 ? -1 : 1;
  return {
    matrix: matrix.map((value, at) => (at >= 12 ? value : value * scale * (at >> 2 === 1 ? sense : 1) || 0)),
    fault,
  };
}

function frameFrom(location: number[], z: number[], x: number[], millimetres: number): Placement {
  const isDirection = (ratios: number[]): ratios is Vector => isVector(ratios) && ratios.some(Boolean);
  const origin = scaled(isVector(location) ? location : [0, 0, 0], millimetres);
  const matrix = frameAt(origin, isDirection(z) ? z : [0, 0, 1], isDirection(x) ? x : [1, 0, 0]);
  if (!isVector(location)) return { matrix, fault: 'its placement has no point of three numbers' };
  if ([z, x].some((ratios) => ratios.length > 0 && !isDirection(ratios)))
    return { matrix, fault: 'an axis of its placement has no direction' };
  const areParallel = isDirection(z) && isDirection(x) && !cross(z, x).some(Boolean);
  return { matrix, fault: areParallel ? 'the two axes of its placement are parallel' : undefined };
}

function isVector(numbers: number[]): numbers is Vector {
  return numbers.length === 3 && numbers.every(Number.isFinite);
}

/** An assembly's representation has an item for each occurrence, and reading past them all for each would be slow. */
export function contextOf(graph: InstanceGraph, representation: number): number {
  const last = graph.isInstance(representation) ? (graph.linksOf(representation).at(-1) ?? NO_NODE) : NO_NODE;
  return graph.is(last, /_CONTEXT$/)
    ? last
    : nodeAt(graph, representation, 'REPRESENTATION.context_of_items');
}
