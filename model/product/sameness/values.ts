/**
 * Some instances are mere values: a direction, a colour, a unit. Exporters share or repeat them as they please,
 * and a model means the same either way. Any other instance is a thing of its own, as an edge of two faces is.
 */
import type { InstanceGraph } from '../../graph/graph.ts';
import { type BottomUp, usedNodes } from '../../graph/walk.ts';

const GEOMETRY =
  /^(IFC)?(CARTESIAN_?POINT|DIRECTION|VECTOR|AXIS\d_?PLACEMENT(_?\dD)?|CARTESIANTRANSFORMATION\w+)$/;
const SETTINGS = new RegExp(
  `^(${[
    '\\w*_CONTEXT|\\w*_UNIT|DERIVED_UNIT_ELEMENT|DIMENSIONAL_EXPONENTS',
    'PRESENTATION_STYLE_ASSIGNMENT|SURFACE_(SIDE_STYLE|STYLE_\\w+)|FILL_AREA_STYLE\\w*|CURVE_STYLE',
    'COLOUR_RGB|DRAUGHTING_PRE_DEFINED_\\w+|DATE_AND_TIME|CALENDAR_DATE|LOCAL_TIME|COORDINATED_UNIVERSAL_TIME_OFFSET',
    'IFC(OWNERHISTORY|APPLICATION|PERSON|ORGANIZATION|PERSONANDORGANIZATION|ACTORROLE|\\w+ADDRESS)',
    'IFC(PROPERTYSINGLEVALUE|QUANTITY\\w+|COLOURRGB|PRESENTATIONSTYLEASSIGNMENT|SURFACESTYLE\\w+)',
  ].join('|')})$`,
);
/** A point or a placement that one of these names is an item in its own right. */
const NAMES_ITEMS =
  /REPRESENTATION$|STYLED_?ITEM$|LAYER|_SET$|CURVESET$|_TRANSFORMATION$|MAPPED_ITEM|_USAGE$/;

/** 1 for each value. `anchored` instances are not values, and neither is one that nothing uses. */
export function findValues(
  graph: InstanceGraph,
  { order, cyclic }: BottomUp,
  anchored: number[] = [],
): Uint8Array {
  const { types, links, linkStarts, typeNames } = graph;
  const isOfValueType = typeNames.map((name) =>
    name.split('+').some((part) => GEOMETRY.test(part) || SETTINGS.test(part)),
  );
  const isGeometry = typeNames.map((name) => GEOMETRY.test(name));
  const isUsed = usedNodes(graph);
  const values = new Uint8Array(graph.size);
  for (let node = 0; node < graph.size; node++)
    if (isOfValueType[types[node] as number] && isUsed[node] === 1 && cyclic[node] === 0) values[node] = 1;
  for (const node of graph.nodesOf(NAMES_ITEMS))
    for (const used of graph.linksOf(node)) if (isGeometry[types[used] as number]) values[used] = 0;
  for (const node of anchored) values[node] = 0;
  for (let rank = 0; rank < order.length; rank++) {
    const node = order[rank] as number;
    for (
      let at = linkStarts[node] as number;
      values[node] === 1 && at < (linkStarts[node + 1] as number);
      at++
    )
      values[node] = values[links[at] as number] as number;
  }
  return values;
}
