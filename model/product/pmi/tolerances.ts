/** Geometric tolerances: all that a feature control frame says. */
import type { AttributeName } from '../../graph/attributes.ts';
import { NO_NODE } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, stringAt } from '../../graph/records.ts';
import type { UsersOf } from '../../graph/users.ts';
import { type DatumReference, datumReferencesOf } from './datums.ts';
import type { Feature, Features } from './features.ts';
import { modifiersAt, type Quantity, type Reading } from './reading.ts';
import { TOLERANCE, WITH_DATUMS, ZONE_DEFINITION } from './types.ts';
import { toleranceText } from './wording.ts';

/** What the frame says. */
export interface ToleranceFrame {
  type: string;
  name: string;
  magnitude: number | null;
  unit: string | null;
  /** The datums' names, the primary one first. */
  datums: string[];
  datumReferences: DatumReference[];
  modifiers: string[];
  zone: Zone | null;
  /** The length or the area to which the magnitude applies, if not to the whole feature. */
  per: UnitBasis | null;
  /** How much of an unequally disposed zone lies outside the material. */
  displacement: Quantity | null;
  /** The most that the tolerance may grow to by a material requirement. */
  maximum: Quantity | null;
}

export interface Tolerance extends ToleranceFrame {
  node: number;
  text: string;
  on: Feature;
  /** In a composite frame, this is the tolerance in the segment above. */
  above: number;
}

export interface Zone {
  /** The file's words, such as `cylindrical or circular` or `spherical`. */
  form: string;
  projectedLength: Quantity | null;
  projectedOffset: Quantity | null;
  runoutAngle: Quantity | null;
}

export interface UnitBasis {
  /** It is `length`, or the form of an area: `square`, `rectangular`, `circular` and so on. */
  form: string;
  size: Quantity;
  secondSize: Quantity | null;
}

const SUPERTYPE = 'GEOMETRIC_TOLERANCE';
const TARGET = 'GEOMETRIC_TOLERANCE.toleranced_shape_aspect';

export function readTolerances(reading: Reading, features: Features): Tolerance[] {
  const { graph } = reading;
  const zonesOf = reading.statements(/TOLERANCE_ZONE$/, 'TOLERANCE_ZONE.defining_tolerance');
  const definitionsOf = reading.statements(ZONE_DEFINITION, 'TOLERANCE_ZONE_DEFINITION.zone');
  const relationshipsTo = reading.statements(
    /^GEOMETRIC_TOLERANCE_RELATIONSHIP$/,
    'GEOMETRIC_TOLERANCE_RELATIONSHIP.related_geometric_tolerance',
  );
  return graph.nodesOf(TOLERANCE).flatMap((node) => {
    const target = nodeAt(graph, node, TARGET);
    if (target === NO_NODE) {
      reading.faulty(node, 'is on nothing, and is not listed');
      return [];
    }
    return reading.item(node, (): Tolerance => {
      if (!graph.isInstance(target)) reading.faulty(node, 'is on a feature that the file lacks');
      const frame = frameOf(reading, features, node, zoneOf(reading, zonesOf([node]), definitionsOf));
      const above = segmentAbove(reading, relationshipsTo([node]));
      return {
        node,
        ...frame,
        text: toleranceText(frame, above !== NO_NODE),
        on: features.of(target),
        above,
      };
    });
  });
}

function frameOf(reading: Reading, features: Features, node: number, zone: Zone | null): ToleranceFrame {
  const { graph } = reading;
  const quantityIf = (type: RegExp, attribute: AttributeName): Quantity | null =>
    graph.is(node, type) ? reading.quantityAt(node, attribute) : null;
  const magnitude = reading.quantityAt(node, 'GEOMETRIC_TOLERANCE.magnitude');
  const datumReferences = graph.is(node, WITH_DATUMS) ? datumReferencesOf(reading, features, node) : [];
  const types = graph.typeOf(node).split('+');
  return {
    type: types.find((type) => type.endsWith('_TOLERANCE') && !type.includes(SUPERTYPE)) ?? SUPERTYPE,
    name: stringAt(graph, node, 'GEOMETRIC_TOLERANCE.name'),
    magnitude: magnitude?.value ?? null,
    unit: magnitude?.unit ?? null,
    datums: datumReferences.map(({ name }) => name),
    datumReferences,
    modifiers: modifiersOf(reading, node),
    zone,
    per: unitBasisOf(reading, node),
    displacement: quantityIf(/^UNEQUALLY_DISPOSED_/, 'UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE.displacement'),
    maximum: quantityIf(
      /_WITH_MAXIMUM_TOLERANCE$/,
      'GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE.maximum_upper_tolerance',
    ),
  };
}

/** The frame's own modifiers, and those that the file states by the kind of feature. */
function modifiersOf(reading: Reading, node: number): string[] {
  const { graph } = reading;
  const target = nodeAt(graph, node, TARGET);
  return [
    graph.is(node, /_WITH_(MODIFIERS|MAXIMUM_TOLERANCE)$/)
      ? modifiersAt(graph, node, 'GEOMETRIC_TOLERANCE_WITH_MODIFIERS.modifiers')
      : [],
    graph.is(node, /^MODIFIED_/) ? modifiersAt(graph, node, 'MODIFIED_GEOMETRIC_TOLERANCE.modifier') : [],
    reading.qualifiers(nodeAt(graph, node, 'GEOMETRIC_TOLERANCE.magnitude')),
    graph.is(target, /^ALL_AROUND_SHAPE_ASPECT$/) ? 'ALL_AROUND' : [],
    graph.is(target, /^BETWEEN_SHAPE_ASPECT$/) ? 'BETWEEN' : [],
    graph.is(target, /^PRODUCT_DEFINITION_SHAPE$/) ? 'ALL_OVER' : [],
  ].flat();
}

function unitBasisOf(reading: Reading, node: number): UnitBasis | null {
  const { graph } = reading;
  if (!graph.is(node, /_WITH_DEFINED_(AREA_)?UNIT$/)) return null;
  const size = reading.quantityAt(node, 'GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT.unit_size');
  if (!size) {
    reading.faulty(node, 'holds per length or area, but gives no size');
    return null;
  }
  if (!graph.is(node, /_AREA_UNIT$/)) return { form: 'length', size, secondSize: null };
  return {
    form: enumerationAt(graph, node, 'GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT.area_type').toLowerCase(),
    size,
    secondSize: reading.quantityAt(node, 'GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT.second_unit_size'),
  };
}

function zoneOf(reading: Reading, zones: number[], definitionsOf: UsersOf): Zone | null {
  const { graph } = reading;
  if (zones.length === 0) return null;
  const definitions = definitionsOf(zones);
  const defined = (type: RegExp): number => definitions.find((node) => graph.is(node, type)) ?? NO_NODE;
  const forms = zones.map((zone) =>
    stringAt(graph, nodeAt(graph, zone, 'TOLERANCE_ZONE.form'), 'TOLERANCE_ZONE_FORM.name')
      .trim()
      .toLowerCase(),
  );
  if (defined(/^NON_UNIFORM_/) !== NO_NODE) forms.push('non uniform');
  const runout = nodeAt(graph, defined(/^RUNOUT_/), 'RUNOUT_ZONE_DEFINITION.orientation');
  return {
    form: [...new Set(forms)].filter((form) => form && form !== 'unknown').join(', '),
    projectedLength: reading.quantityAt(defined(/^PROJECTED_/), 'PROJECTED_ZONE_DEFINITION.projected_length'),
    projectedOffset: reading.quantityAt(
      defined(/_WITH_OFFSET$/),
      'PROJECTED_ZONE_DEFINITION_WITH_OFFSET.offset',
    ),
    runoutAngle: reading.quantityAt(runout, 'RUNOUT_ZONE_ORIENTATION.angle'),
  };
}

function segmentAbove(reading: Reading, relationships: number[]): number {
  let above = NO_NODE;
  for (const node of relationships)
    if (/^composite/i.test(stringAt(reading.graph, node, 'GEOMETRIC_TOLERANCE_RELATIONSHIP.name')))
      above = nodeAt(reading.graph, node, 'GEOMETRIC_TOLERANCE_RELATIONSHIP.relating_geometric_tolerance');
    else reading.unread(node, 'a relation between two tolerances');
  return above;
}
