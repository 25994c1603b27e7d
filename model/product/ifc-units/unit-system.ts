/** The units that an IFC project assigns to all kinds of quantity, of which `graph/units.ts` reads only geometry's. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, numberAt, parametersOf } from '../../graph/records.ts';
import { measureOf, PREFIXES } from '../../graph/units.ts';

export interface Unit {
  node: number;
  /** One of this unit in SI units. A currency has none, and nor has a temperature scale with its own zero. */
  factor: number | undefined;
  /** Equal for two units that are defined in the same words. */
  definition: string;
}

/** By quantity, which is the name of a unit type without `UNIT`, such as `LENGTH`. */
export type UnitSystem = Map<string, Unit>;

/** Real chains are short, and this ends a circular one. */
const LONGEST_DEFINITION = 6;
const MOST_ELEMENTS = 8;
const POWERS: Record<string, number> = { SQUARE_METRE: 2, CUBIC_METRE: 3 };
/** The measures whose unit type has another name. */
const QUANTITIES: Record<string, string> = {
  THERMALCONDUCTIVITY: 'THERMALCONDUCTANCE',
  SECTIONALAREAINTEGRAL: 'SECTIONAREAINTEGRAL',
};
/** Degrees with minutes and seconds, and logarithms, read the same whatever is assigned. */
const FIXED = /^(COMPOUNDPLANEANGLE|PH|SOUND\w+LEVEL)$/;

export function unitSystemOf(graph: InstanceGraph, project: number): UnitSystem {
  const assignment = nodeAt(graph, project, 'IFCCONTEXT.UnitsInContext');
  const system: UnitSystem = new Map();
  for (const node of nodesAt(graph, assignment, 'IFCUNITASSIGNMENT.Units')) {
    const type = graph.is(node, /^IFCMONETARYUNIT$/)
      ? 'MONETARYUNIT'
      : enumerationAt(graph, node, 'IFCNAMEDUNIT.UnitType');
    const definition = definitionOf(graph, node, 0);
    const quantity = type === 'USERDEFINED' ? definition : type.replace(/UNIT$/, '');
    const hasOwnZero =
      quantity === 'THERMODYNAMICTEMPERATURE' && enumerationAt(graph, node, 'IFCSIUNIT.Name') !== 'KELVIN';
    if (graph.isInstance(node) && !system.has(quantity))
      system.set(quantity, { node, definition, factor: hasOwnZero ? undefined : siFactorOf(graph, node) });
  }
  return system;
}

/** The quantity of a typed value, such as `LENGTH` for `IFCPOSITIVELENGTHMEASURE`. */
export function quantityOf(type: string): string | undefined {
  const name = /^IFC(?:POSITIVE|NONNEGATIVE)?(\w+)MEASURE$/.exec(type)?.[1];
  return name === undefined || FIXED.test(name) ? undefined : (QUANTITIES[name] ?? name);
}

export function siFactorOf(graph: InstanceGraph, unit: number, depth = 0): number | undefined {
  const factor = depth > LONGEST_DEFINITION ? Number.NaN : definedFactor(graph, unit, depth + 1);
  return factor > 0 && Number.isFinite(factor) ? factor : undefined;
}

function definedFactor(graph: InstanceGraph, unit: number, depth: number): number {
  const base = (node: number): number => siFactorOf(graph, node, depth) ?? Number.NaN;
  if (graph.is(unit, /^IFCSIUNIT$/)) {
    const [prefix, name] = [
      enumerationAt(graph, unit, 'IFCSIUNIT.Prefix'),
      enumerationAt(graph, unit, 'IFCSIUNIT.Name'),
    ];
    const power = prefix === '' ? 0 : (PREFIXES[prefix] ?? Number.NaN);
    // The SI unit of mass is the kilogram.
    return Number(`1e${power * (POWERS[name] ?? 1) - (name === 'GRAM' ? 3 : 0)}`);
  }
  if (graph.is(unit, /^IFCCONVERSIONBASEDUNIT$/)) {
    const measure = measureOf(graph, nodeAt(graph, unit, 'IFCCONVERSIONBASEDUNIT.ConversionFactor'));
    return (measure.value ?? Number.NaN) * base(measure.unit);
  }
  const elements = graph.is(unit, /^IFCDERIVEDUNIT$/) ? nodesAt(graph, unit, 'IFCDERIVEDUNIT.Elements') : [];
  if (elements.length === 0 || elements.length > MOST_ELEMENTS) return Number.NaN;
  return elements.reduce(
    (product, element) =>
      product *
      base(nodeAt(graph, element, 'IFCDERIVEDUNITELEMENT.Unit')) **
        (numberAt(graph, element, 'IFCDERIVEDUNITELEMENT.Exponent') ?? Number.NaN),
    1,
  );
}

function definitionOf(graph: InstanceGraph, node: number, depth: number): string {
  if (node === NO_NODE || depth > LONGEST_DEFINITION) return '';
  const used = [...graph.linksOf(node).subarray(0, MOST_ELEMENTS)];
  const parts = used.map((each) => definitionOf(graph, each, depth + 1));
  return `${graph.typeOf(node)}(${parametersOf(graph, node)})[${parts}]`;
}
