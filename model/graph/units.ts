/** Reads the units of STEP and IFC, and converts them to millimetres, seconds and radians. */
import type { AttributeName } from './attributes.ts';
import { type InstanceGraph, NO_NODE } from './graph.ts';
import { enumerationAt, nodeAt, nodesAt, numberAt, spellingAt, stringAt } from './records.ts';

/** A value in some unit, times `factor`, is in millimetres, seconds and radians raised to the other three numbers. */
export interface Scale {
  factor: number;
  length: number;
  time: number;
  angle: number;
}

/** Says why a unit has no scale. `node` is the unit at fault, which may be one that the first is defined by. */
export interface UnreadableUnit {
  node: number;
  reason: 'unknown' | 'circular';
}

/** What the numbers of a model's geometry mean. Whatever the model does not state readably is undefined. */
export interface GeometryUnits {
  /** The millimetres in one unit of length. */
  millimetres: number | undefined;
  /** The radians in one unit of angle. */
  radians: number | undefined;
  /** The distance in millimetres within which the exporter takes two points to be one. */
  precision: number | undefined;
}

/** STEP and IFC define units in the same ways, under different names. */
const STEP = {
  prefix: 'SI_UNIT.prefix',
  siName: 'SI_UNIT.name',
  convertedName: 'CONVERSION_BASED_UNIT.name',
  conversion: 'CONVERSION_BASED_UNIT.conversion_factor',
  countName: 'CONTEXT_DEPENDENT_UNIT.name',
  elements: 'DERIVED_UNIT.elements',
  elementUnit: 'DERIVED_UNIT_ELEMENT.unit',
  exponent: 'DERIVED_UNIT_ELEMENT.exponent',
  value: 'MEASURE_WITH_UNIT.value_component',
  unit: 'MEASURE_WITH_UNIT.unit_component',
} as const;
type Vocabulary = Record<keyof typeof STEP, AttributeName>;
const IFC: Vocabulary = {
  prefix: 'IFCSIUNIT.Prefix',
  siName: 'IFCSIUNIT.Name',
  convertedName: 'IFCCONVERSIONBASEDUNIT.Name',
  conversion: 'IFCCONVERSIONBASEDUNIT.ConversionFactor',
  countName: 'IFCCONTEXTDEPENDENTUNIT.Name',
  elements: 'IFCDERIVEDUNIT.Elements',
  elementUnit: 'IFCDERIVEDUNITELEMENT.Unit',
  exponent: 'IFCDERIVEDUNITELEMENT.Exponent',
  value: 'IFCMEASUREWITHUNIT.ValueComponent',
  unit: 'IFCMEASUREWITHUNIT.UnitComponent',
};
const SI = /^(SI_(FREQUENCY_)?UNIT|IFCSIUNIT)$/;
const CONVERTED = /^(CONVERSION_BASED_UNIT|IFCCONVERSIONBASEDUNIT(WITHOFFSET)?)$/;
const COUNTED = /^(CONTEXT_DEPENDENT_UNIT|IFCCONTEXTDEPENDENTUNIT)$/;
const DERIVED = /^((DERIVED|AREA|VOLUME)_UNIT|IFCDERIVEDUNIT)$/;

/** The power of ten that each SI prefix stands for. */
export const PREFIXES: Record<string, number> = {
  EXA: 18,
  PETA: 15,
  TERA: 12,
  GIGA: 9,
  MEGA: 6,
  KILO: 3,
  HECTO: 2,
  DECA: 1,
  DECI: -1,
  CENTI: -2,
  MILLI: -3,
  MICRO: -6,
  NANO: -9,
  PICO: -12,
  FEMTO: -15,
  ATTO: -18,
};
const ONE: Scale = { factor: 1, length: 0, time: 0, angle: 0 };
const SI_DIMENSIONS: Record<string, Partial<Scale>> = {
  METRE: { length: 1 },
  SQUARE_METRE: { length: 2 },
  CUBIC_METRE: { length: 3 },
  SECOND: { time: 1 },
  HERTZ: { time: -1 },
  RADIAN: { angle: 1 },
};

/** Real chains are short: a foot may be defined in inches, and an inch in millimetres. */
const LONGEST_DEFINITION = 8;

/** The units and the smallest uncertainty of length that a STEP representation context states. */
export function stepUnits(graph: InstanceGraph, context: number): GeometryUnits {
  const uncertainties = graph.is(context, /^GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT$/)
    ? nodesAt(graph, context, 'GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT.uncertainty')
    : [];
  return {
    millimetres: millimetresIn(graph, context),
    radians: factorOf(graph, contextUnit(graph, context, 'angle'), 'angle'),
    precision: smallest(
      uncertainties.map((node) => {
        const { value, unit } = measureOf(graph, node);
        return product(value, factorOf(graph, unit, 'length'));
      }),
    ),
  };
}

/** The millimetres in a STEP context's unit of length. It is quicker than `stepUnits`, for those who need no more. */
export function millimetresIn(graph: InstanceGraph, context: number): number | undefined {
  return factorOf(graph, contextUnit(graph, context, 'length'), 'length');
}

/** The units of an IFC project, and the precision of one geometric context or else the smallest in the project. */
export function ifcUnits(graph: InstanceGraph, project: number, context?: number): GeometryUnits {
  const units = nodesAt(
    graph,
    nodeAt(graph, project, 'IFCCONTEXT.UnitsInContext'),
    'IFCUNITASSIGNMENT.Units',
  );
  const assigned = (type: string): number =>
    units.find((unit) => enumerationAt(graph, unit, 'IFCNAMEDUNIT.UnitType') === type) ?? NO_NODE;
  const millimetres = factorOf(graph, assigned('LENGTHUNIT'), 'length');
  const contexts =
    context === undefined ? nodesAt(graph, project, 'IFCCONTEXT.RepresentationContexts') : [context];
  const precisions = contexts.map((node) => {
    const parent = nodeAt(graph, node, 'IFCGEOMETRICREPRESENTATIONSUBCONTEXT.ParentContext');
    return numberAt(graph, parent === NO_NODE ? node : parent, 'IFCGEOMETRICREPRESENTATIONCONTEXT.Precision');
  });
  return {
    millimetres,
    radians: factorOf(graph, assigned('PLANEANGLEUNIT'), 'angle'),
    precision: product(smallest(precisions), millimetres),
  };
}

/** The unit of length or of angle that a STEP representation context assigns, or `NO_NODE`. */
export function contextUnit(graph: InstanceGraph, context: number, quantity: 'length' | 'angle'): number {
  if (!graph.is(context, /^GLOBAL_UNIT_ASSIGNED_CONTEXT$/)) return NO_NODE;
  const units = nodesAt(graph, context, 'GLOBAL_UNIT_ASSIGNED_CONTEXT.units');
  const declared = quantity === 'length' ? /^LENGTH_UNIT$/ : /^PLANE_ANGLE_UNIT$/;
  // A simple SI_UNIT does not declare what it measures, so its name has to tell.
  return (
    units.find((unit) => graph.is(unit, declared)) ??
    units.find((unit) => factorOf(graph, unit, quantity) !== undefined) ??
    NO_NODE
  );
}

/** The number in a MEASURE_WITH_UNIT or an IFCMEASUREWITHUNIT, unconverted, and the node of its unit. */
export function measureOf(
  graph: InstanceGraph,
  measure: number,
): { value: number | undefined; unit: number } {
  const { value, unit } = vocabularyOf(graph, measure);
  return { value: numberAt(graph, measure, value), unit: nodeAt(graph, measure, unit) };
}

/** The unit's name in small letters, such as `millimetre` or `inch`. A derived unit has none. */
export function unitName(graph: InstanceGraph, unit: number): string | undefined {
  const { convertedName, prefix, siName } = vocabularyOf(graph, unit);
  if (graph.is(unit, CONVERTED)) return stringAt(graph, unit, convertedName).toLowerCase();
  const name = graph.is(unit, SI) && enumerationAt(graph, unit, siName);
  return name ? (enumerationAt(graph, unit, prefix) + name).toLowerCase() : undefined;
}

/** The units that a derived unit is the product of. Any other unit has none. */
export function unitElements(
  graph: InstanceGraph,
  unit: number,
): { unit: number; exponent: number | undefined }[] {
  const { elements, elementUnit, exponent } = vocabularyOf(graph, unit);
  return (graph.is(unit, DERIVED) ? nodesAt(graph, unit, elements) : []).map((element) => ({
    unit: nodeAt(graph, element, elementUnit),
    exponent: numberAt(graph, element, exponent),
  }));
}

/** Follows a unit's definition down to SI units. */
export function scaleOf(graph: InstanceGraph, unit: number): Scale | UnreadableUnit {
  // Derived units may use each other many times over, so each is worked out once.
  const known = new Map<number, Scale | UnreadableUnit>();
  const follow = (node: number, depth: number): Scale | UnreadableUnit => {
    if (depth > LONGEST_DEFINITION) return { node, reason: 'circular' };
    const scale = known.get(node) ?? definedScale(graph, node, (base) => follow(base, depth + 1));
    known.set(node, scale);
    return scale;
  };
  return follow(unit, 0);
}

function definedScale(
  graph: InstanceGraph,
  unit: number,
  scaleOfBase: (base: number) => Scale | UnreadableUnit,
): Scale | UnreadableUnit {
  const names = vocabularyOf(graph, unit);
  const unknown: UnreadableUnit = { node: unit, reason: 'unknown' };
  if (graph.is(unit, CONVERTED)) {
    const { value, unit: base } = measureOf(graph, nodeAt(graph, unit, names.conversion));
    if (!value || !graph.isInstance(base)) return unknown;
    const scale = scaleOfBase(base);
    return 'reason' in scale ? scale : { ...scale, factor: value * scale.factor };
  }
  if (graph.is(unit, SI)) return siScale(graph, unit, names) ?? unknown;
  // Machining counts these, as in a feed of millimetres per tooth.
  if (graph.is(unit, COUNTED))
    return /^(revolution|tooth)$/i.test(stringAt(graph, unit, names.countName)) ? ONE : unknown;
  const elements = unitElements(graph, unit);
  const total = { ...ONE };
  for (const { unit: base, exponent } of elements) {
    if (exponent === undefined || !graph.isInstance(base)) return unknown;
    const scale = scaleOfBase(base);
    if ('reason' in scale) return scale;
    total.factor *= scale.factor ** exponent;
    for (const dimension of ['length', 'time', 'angle'] as const)
      total[dimension] += scale[dimension] * exponent;
  }
  return elements.length > 0 ? total : unknown;
}

function siScale(graph: InstanceGraph, unit: number, { prefix, siName }: Vocabulary): Scale | undefined {
  const power = spellingAt(graph, unit, prefix) === '$' ? 0 : PREFIXES[enumerationAt(graph, unit, prefix)];
  const dimensions = SI_DIMENSIONS[enumerationAt(graph, unit, siName)];
  if (power === undefined || !dimensions) return undefined;
  // The prefix of a square metre belongs to the metre. Parsing a power of ten is exact, and `**` need not be.
  const exponent = dimensions.length ? (power + 3) * dimensions.length : power;
  return { ...ONE, ...dimensions, factor: Number(`1e${exponent}`) };
}

function factorOf(graph: InstanceGraph, unit: number, quantity: 'length' | 'angle'): number | undefined {
  const scale = scaleOf(graph, unit);
  if ('reason' in scale) return undefined;
  const other = quantity === 'length' ? 'angle' : 'length';
  return scale[quantity] === 1 && scale[other] === 0 && scale.time === 0 ? scale.factor : undefined;
}

function vocabularyOf(graph: InstanceGraph, node: number): Vocabulary {
  return graph.typeOf(node).startsWith('IFC') ? IFC : STEP;
}

function smallest(numbers: (number | undefined)[]): number | undefined {
  return numbers
    .filter((number): number is number => number !== undefined && number > 0)
    .sort((a, b) => a - b)[0];
}

function product(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? undefined : a * b;
}
