/** Which entities state PMI, and which of those are read. */
import type { InstanceGraph } from '../../graph/graph.ts';

/** These tolerances have datums even as simple instances. */
const RELATED_KINDS =
  'ANGULARITY|CIRCULAR_RUNOUT|COAXIALITY|CONCENTRICITY|PARALLELISM|PERPENDICULARITY|SYMMETRY|TOTAL_RUNOUT';
const OTHER_KINDS = 'CYLINDRICITY|FLATNESS|LINE_PROFILE|POSITION|ROUNDNESS|STRAIGHTNESS|SURFACE_PROFILE';

export const WITH_DATUMS = new RegExp(
  `^((${RELATED_KINDS})_TOLERANCE|GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE)$`,
);
/** A kind of tolerance that is not known is taken too, so that at least its value is listed. */
export const TOLERANCE = /^(?!PLUS_MINUS)\w+_TOLERANCE$|^GEOMETRIC_TOLERANCE_WITH_/;
export const SIZE = /^(ANGULAR_SIZE|DIMENSIONAL_SIZE(_WITH_(PATH|DATUM_FEATURE))?)$/;
export const LOCATION =
  /^((ANGULAR|DIRECTED_DIMENSIONAL)_LOCATION|DIMENSIONAL_LOCATION(_WITH_(PATH|DATUM_FEATURE))?)$/;
export const DATUM = /^(COMMON_)?DATUM$/;
export const DATUM_TARGET = /^(DATUM_TARGET|PLACED_DATUM_TARGET_FEATURE)$/;
export const ZONE_DEFINITION =
  /^((TOLERANCE|PROJECTED|RUNOUT|NON_UNIFORM)_ZONE_DEFINITION|PROJECTED_ZONE_DEFINITION_WITH_OFFSET)$/;

const PMI =
  /TOLERANCE(?!S)|DATUM|_ZONE_(DEFINITION|ORIENTATION)|(DIMENSIONAL|ANGULAR)_(SIZE|LOCATION)|^SURFACE_(TEXTURE|CONDITION)|_HOLE_DEFINITION$|^BASIC_ROUND_HOLE$|^THREAD$|_DIMENSION_DEFINITION$/;

const UNDERSTOOD = [
  new RegExp(`^(${OTHER_KINDS}|PLUS_MINUS|(MODIFIED_|UNEQUALLY_DISPOSED_)?GEOMETRIC)_TOLERANCE$`),
  /^GEOMETRIC_TOLERANCE_(RELATIONSHIP|WITH_(MODIFIERS|MAXIMUM_TOLERANCE|DEFINED_(AREA_)?UNIT))$/,
  /^(TOLERANCE_(VALUE|ZONE|ZONE_FORM)|RUNOUT_ZONE_ORIENTATION)$/,
  /^DATUM_(FEATURE|SYSTEM|REFERENCE(_COMPARTMENT|_ELEMENT|_MODIFIER_WITH_VALUE)?)$/,
  /^(GENERAL_DATUM_REFERENCE|REFERENCED_MODIFIED_DATUM|FEATURE_FOR_DATUM_TARGET_RELATIONSHIP)$/,
  WITH_DATUMS,
  SIZE,
  LOCATION,
  DATUM,
  DATUM_TARGET,
  ZONE_DEFINITION,
  // These draw PMI, or are about toolpaths.
  /_(CALLOUT|SYMBOL)$|_MILLING_/,
];

/** The instances that state PMI by an entity that is not read. */
export function unreadTypesOf(graph: InstanceGraph): number[] {
  const unread = graph.typeNames
    .flatMap((name) => name.split('+'))
    .filter((type) => PMI.test(type) && !UNDERSTOOD.some((known) => known.test(type)));
  return graph.nodesOf(new RegExp(`^(${unread.join('|')})$`));
}
