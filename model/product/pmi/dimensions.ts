/** Sizes, distances and angles, with their limits. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { measureOf, scaleOf, unitName } from '../../graph/units.ts';
import { axesOf, itemsOf } from '../assembly.ts';
import { endsOf, type Feature, type Features } from './features.ts';
import { constantOf, type Reading } from './reading.ts';
import { LOCATION, SIZE } from './types.ts';
import { dimensionText } from './wording.ts';

/** All numbers are in `unit`. Whatever the file does not give or imply is null. */
export interface DimensionValue {
  type: string;
  /** What is measured, such as `diameter` or `linear distance`. */
  name: string;
  nominal: number | null;
  /** The signed deviations from the nominal value. */
  lower: number | null;
  upper: number | null;
  /** The least and the greatest value that is allowed. */
  minimum: number | null;
  maximum: number | null;
  unit: string | null;
  /** A class of ISO 286, such as `H7`. */
  fit: string | null;
  modifiers: string[];
  /** The direction in which a distance is measured, if it is not the shortest. */
  direction: number[] | null;
}

export interface Dimension extends DimensionValue {
  node: number;
  text: string;
  on: Feature;
  /** The feature that a distance or an angle is measured to. A size has none. */
  to: Feature | null;
}

type Role = 'nominal' | 'lower' | 'upper' | 'minimum' | 'maximum';

/** What the instances about one dimension say. The measures are nodes, since their units may differ. */
interface Statements extends Pick<DimensionValue, 'fit' | 'modifiers' | 'direction'> {
  measures: Map<Role, number>;
}

const NOTES = new Map([
  ['THEORETICAL', 'BASIC'],
  ['AUXILIARY', 'REFERENCE'],
]);

export function readDimensions(reading: Reading, features: Features): Dimension[] {
  const { graph } = reading;
  const valuesOf = reading.statements(
    /^DIMENSIONAL_CHARACTERISTIC_REPRESENTATION$/,
    'DIMENSIONAL_CHARACTERISTIC_REPRESENTATION.dimension',
  );
  const boundsOf = reading.statements(/^PLUS_MINUS_TOLERANCE$/, 'PLUS_MINUS_TOLERANCE.toleranced_dimension');
  return graph.nodesOf(new RegExp(`${SIZE.source}|${LOCATION.source}`)).map((node) =>
    reading.item(node, (): Dimension => {
      const said: Statements = {
        measures: new Map(),
        fit: null,
        modifiers: modifiersByType(graph, node),
        direction: null,
      };
      for (const tie of valuesOf([node]))
        readValues(
          reading,
          nodeAt(graph, tie, 'DIMENSIONAL_CHARACTERISTIC_REPRESENTATION.representation'),
          said,
        );
      for (const bounds of boundsOf([node])) readBounds(reading, bounds, said);
      const isSize = graph.is(node, SIZE);
      const value: DimensionValue = {
        type: `${graph.is(node, /^ANGULAR_/) ? 'ANGULAR' : 'DIMENSIONAL'}_${isSize ? 'SIZE' : 'LOCATION'}`,
        name: stringAt(graph, node, isSize ? 'DIMENSIONAL_SIZE.name' : 'SHAPE_ASPECT_RELATIONSHIP.name'),
        ...numbersOf(reading, node, said),
        fit: said.fit,
        modifiers: [...new Set(said.modifiers)],
        direction: said.direction,
      };
      const [from, to] = isSize ? [node] : endsOf(graph, node);
      const text = dimensionText(value, said.measures.has('minimum') || said.measures.has('maximum'));
      return { node, ...value, text, on: features.of(from), to: to === undefined ? null : features.of(to) };
    }),
  );
}

function modifiersByType(graph: InstanceGraph, node: number): string[] {
  const selection = graph.is(node, /^ANGULAR_/)
    ? enumerationAt(
        graph,
        node,
        graph.is(node, SIZE) ? 'ANGULAR_SIZE.angle_selection' : 'ANGULAR_LOCATION.angle_selection',
      )
    : '';
  return [
    ['LARGE', 'SMALL'].includes(selection) ? `${selection}_ANGLE` : [],
    graph.is(node, /^DIRECTED_/) ? 'DIRECTED' : [],
    graph.is(node, /_WITH_PATH$/) ? 'ALONG_A_PATH' : [],
  ].flat();
}

function readValues(reading: Reading, representation: number, said: Statements): void {
  const { graph } = reading;
  if (!graph.isInstance(representation)) return;
  const principle = stringAt(graph, representation, 'REPRESENTATION.name');
  if (/^(independency|envelope requirement)$/i.test(principle)) said.modifiers.push(constantOf(principle));
  const items = new Set(itemsOf(graph, representation));
  for (const item of items) {
    if (graph.is(item, /^(COMPOUND_REPRESENTATION_ITEM|VALUE_RANGE)$/))
      for (const member of nodesAt(graph, item, 'COMPOUND_REPRESENTATION_ITEM.item_element'))
        items.add(member);
    else if (graph.is(item, /^MEASURE_REPRESENTATION_ITEM$/)) readMeasure(reading, item, said);
    else if (graph.is(item, /^AXIS2_PLACEMENT_3D$/)) {
      const { x } = axesOf(graph, item);
      said.direction = x.length > 0 ? x : [1, 0, 0];
    } else if (graph.is(item, /^DESCRIPTIVE_REPRESENTATION_ITEM$/)) {
      const note = constantOf(stringAt(graph, item, 'DESCRIPTIVE_REPRESENTATION_ITEM.description'));
      if (note) said.modifiers.push(NOTES.get(note) ?? note);
    } else reading.unread(representation, 'a part of a dimension');
  }
}

/** AP242 tells a limit by the measure's name, and older files by its qualifier. */
function readMeasure(reading: Reading, item: number, said: Statements): void {
  const name = stringAt(reading.graph, item, 'REPRESENTATION_ITEM.name').toLowerCase();
  const qualifiers = reading.qualifiers(item);
  const isLimit = (side: string, qualifier: string): boolean =>
    name.startsWith(side) || (!name.startsWith('nominal') && qualifiers.includes(qualifier));
  if (isLimit('lower', 'MINIMUM')) setMeasure(reading, said, 'minimum', item);
  else if (isLimit('upper', 'MAXIMUM')) setMeasure(reading, said, 'maximum', item);
  else {
    setMeasure(reading, said, 'nominal', item);
    // Beside a minimum and a maximum, `average` only says which of the three a measure without a name is.
    said.modifiers.push(...qualifiers.filter((qualifier) => name !== '' || qualifier !== 'AVERAGE'));
  }
}

function readBounds(reading: Reading, bounds: number, said: Statements): void {
  const { graph } = reading;
  const range = nodeAt(graph, bounds, 'PLUS_MINUS_TOLERANCE.range');
  if (graph.is(range, /^TOLERANCE_VALUE$/)) {
    for (const role of ['lower', 'upper'] as const) {
      const measure = nodeAt(graph, range, `TOLERANCE_VALUE.${role}_bound`);
      if (graph.isInstance(measure)) setMeasure(reading, said, role, measure);
      else reading.faulty(range, `has no ${role} bound`);
    }
  } else if (graph.is(range, /^LIMITS_AND_FITS$/)) said.fit = fitOf(graph, range);
  else reading.faulty(bounds, 'has neither bounds nor a fit');
}

/** ISO 286 writes a hole's class with a capital, and a shaft's with a small letter. */
function fitOf(graph: InstanceGraph, fit: number): string {
  const letters = stringAt(graph, fit, 'LIMITS_AND_FITS.form_variance').trim();
  const zone = stringAt(graph, fit, 'LIMITS_AND_FITS.zone_variance').trim().toLowerCase();
  const grade = stringAt(graph, fit, 'LIMITS_AND_FITS.grade').trim().replace(/^IT/i, '');
  const name = /\d$/.test(letters) ? letters : letters + grade;
  if (name.includes('/')) return name;
  return zone === 'shaft' ? name.toLowerCase() : zone === 'hole' ? name.toUpperCase() : name;
}

function setMeasure(reading: Reading, { measures }: Statements, role: Role, measure: number): void {
  if (!measures.has(role)) measures.set(role, measure);
  else if (measures.get(role) !== measure) reading.unread(measure, `a second ${role} value of a dimension`);
}

/** Brings the measures into the first one's unit, and works out limits from deviations or the reverse. */
function numbersOf(
  reading: Reading,
  node: number,
  { measures, modifiers }: Statements,
): Pick<DimensionValue, Role | 'unit'> {
  const { graph } = reading;
  const { unit } = measureOf(graph, measures.get('nominal') ?? measures.values().next().value ?? NO_NODE);
  const given = (role: Role): number | null => {
    const measure = measures.get(role);
    return measure === undefined ? null : valueIn(reading, measure, unit);
  };
  const nominal = given('nominal');
  const side = (deviation: Role, limit: Role): [deviation: number | null, limit: number | null] => {
    const [step, end] = [given(deviation), given(limit)];
    const bare = modifiers.includes(limit.toUpperCase()) ? nominal : null;
    return [step ?? sum(end, nominal, -1), end ?? sum(nominal, step, 1) ?? bare];
  };
  const [[lower, minimum], [upper, maximum]] = [side('lower', 'minimum'), side('upper', 'maximum')];
  const [low, high] = lower === null || upper === null ? [minimum, maximum] : [lower, upper];
  if (low !== null && high !== null && low >= high && (low > high || lower !== 0))
    reading.faulty(node, 'has a lower bound that is not below its upper bound');
  return { nominal, lower, upper, minimum, maximum, unit: unitName(graph, unit) ?? null };
}

function valueIn(reading: Reading, measure: number, unit: number): number | null {
  const { graph } = reading;
  const quantity = reading.quantity(measure);
  if (!quantity || quantity.unit === (unitName(graph, unit) ?? null)) return quantity?.value ?? null;
  const [from, to] = [scaleOf(graph, measureOf(graph, measure).unit), scaleOf(graph, unit)];
  if ('factor' in from && 'factor' in to && from.length === to.length && from.angle === to.angle)
    return Number(((quantity.value * from.factor) / to.factor).toPrecision(12));
  reading.faulty(measure, "has a unit that does not fit its dimension's");
  return null;
}

/** Computes `a + sign * b` without the noise of binary fractions, so that 35.2 less 35 is 0.2. */
function sum(a: number | null, b: number | null, sign: number): number | null {
  return a === null || b === null ? null : Number((a + sign * b).toFixed(10));
}
