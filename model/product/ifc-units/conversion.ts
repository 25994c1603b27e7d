import { Failure } from '../../failure.ts';
import { linkTo, literal, recordOf, type Spelled, spelledParameters } from '../../graph/edits.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt } from '../../graph/records.ts';
import { writeValue } from '../../p21/write.ts';
import { mapScaleOf, mapUnitOf } from './map-scale.ts';
import { type Measures, measuresOf } from './measures.ts';
import { curveParameter, type GeometryChange, ON_CURVE, ON_SURFACE, surfaceFactors } from './parameters.ts';
import { quantityOf, type UnitSystem } from './unit-system.ts';

export interface ConversionSetting {
  schema: string;
  /** Names a node's instance and file for a message, as in `#12 of hvac.ifc`. */
  placeOf(node: number): string;
}

/** Strings and names, which are passed over, then a typed value, and then an untyped number. */
const TOKENS =
  /'[^']*'|"[^"]*"|\.[A-Z_]\w*\.|([A-Z]\w*)\((\([^()']*\)|[^()']*)\)|[A-Z]\w*|(-?\d+(?:\.\d*(?:E[-+]?\d+)?)?)/g;

/** Entities that may state a unit of their own: for each parameter with values, where its unit stands. */
const OWN_UNITS: [type: RegExp, units: Record<number, number>][] = [
  [/^IFCMEASUREWITHUNIT$/, { 0: 1 }],
  [/^IFCQUANTITY/, { 3: 2 }],
  [/^IFCPROPERTY(SINGLE|LIST)VALUE$/, { 2: 3 }],
  [/^IFCPROPERTYBOUNDEDVALUE$/, { 2: 4, 3: 4, 5: 4 }],
  [/^IFCPROPERTYTABLEVALUE$/, { 2: 5, 3: 6 }],
  [/^IFCPROPERTYENUMERATION$/, { 1: 2 }],
];

/** Real numbers to which the schema gives no measure, though they are a length to this power. */
const POWERS_OF_LENGTH: Record<string, Record<number, number>> = {
  IFCGEOMETRICREPRESENTATIONCONTEXT: { 3: 1 },
  IFCLIGHTSOURCEPOSITIONAL: { 7: -1, 8: -2 },
  IFCLIGHTSOURCESPOT: { 7: -1, 8: -2 },
};

/** Factors this close differ only in how many digits an exporter wrote. */
const SAME_FACTOR = 1e-12;

/** Restates the instances of one IFC model in other units. It refuses whatever it cannot be sure of. */
export class UnitConversion {
  /** The quantities for which the model has values but no unit, where that mattered, with one such instance. */
  readonly assumed = new Map<string, number>();
  /** Whether the two sets of units differ at all. */
  readonly isNeeded: boolean;
  readonly #graph: InstanceGraph;
  readonly #from: UnitSystem;
  readonly #to: UnitSystem;
  readonly #setting: ConversionSetting;
  readonly #measures: Measures | undefined;
  readonly #ratios = new Map<string, number>();
  readonly #geometry: GeometryChange;
  #exempt: Map<number, 'kept' | 'unclear'> | undefined;

  constructor(graph: InstanceGraph, from: UnitSystem, to: UnitSystem, setting: ConversionSetting) {
    [this.#graph, this.#from, this.#to, this.#setting] = [graph, from, to, setting];
    this.#measures = measuresOf(setting.schema);
    for (const quantity of new Set([...from.keys(), ...to.keys()])) {
      const [old, next] = [from.get(quantity), to.get(quantity)];
      // SI units are the usual reading where none is assigned, but a guess at a length is too costly.
      const unstated = quantity === 'LENGTH' || quantity === 'MONETARY' ? undefined : 1;
      const ratio =
        ((old ? old.factor : unstated) ?? Number.NaN) / ((next ? next.factor : unstated) ?? Number.NaN);
      const isSame = old?.definition === next?.definition || Math.abs(ratio - 1) < SAME_FACTOR;
      if (!isSame) this.#ratios.set(quantity, ratio);
    }
    this.isNeeded = this.#ratios.size > 0;
    this.#geometry = {
      length: this.#ratios.get('LENGTH') ?? 1,
      angle: this.#ratios.get('PLANEANGLE') ?? 1,
      turn: (2 * Math.PI) / (from.get('PLANEANGLE')?.factor ?? 1),
    };
  }

  /** The node's record in the new units, or undefined if it reads the same. */
  convert(node: number): Spelled | undefined {
    const graph = this.#graph;
    if (!this.isNeeded || !graph.isInstance(node)) return undefined;
    const [type, text] = [graph.typeOf(node), graph.textOf(node)];
    if (!this.#measures)
      this.#refuse(node, `its schema, ${this.#setting.schema}, is none of IFC2X3, IFC4 and IFC4X3`);
    if (type === 'IFCPCURVE') this.#requirePlanarCurve(node);
    if (type === 'IFCPROJECTLIBRARY' && nodeAt(graph, node, 'IFCCONTEXT.UnitsInContext') !== NO_NODE)
      this.#refuse(node, 'it assigns units of its own');
    if (!/\d/.test(text)) return undefined;
    if (graph.isComplex(node)) this.#refuse(node, 'it is a complex instance');
    if (type === 'IFCPOLYNOMIALCURVE' && this.#geometry.length !== 1)
      this.#refuse(node, 'its coefficients have no stated unit');
    this.#exempt ??= exemptNodes(graph);
    if (this.#exempt.get(node) === 'kept') return undefined;

    const parameters = spelledParameters(graph, node);
    if (/^IFC(MAPCONVERSION|RIGIDOPERATION)/.test(type)) this.#convertMapOperation(node, parameters);
    else this.#convertParameters(node, parameters);
    const record = recordOf(parameters);
    if (record.text === text) return undefined;
    if (this.#exempt.has(node)) this.#refuse(node, 'the instances that use it give it different meanings');
    return record;
  }

  #convertParameters(node: number, parameters: Spelled[]): void {
    const type = this.#graph.typeOf(node);
    const ownUnits = OWN_UNITS.find(([pattern]) => pattern.test(type))?.[1] ?? {};
    for (const [at, parameter] of parameters.entries()) {
      const unitAt = ownUnits[at];
      if (unitAt !== undefined && parameters[unitAt]?.links.length) continue;
      const measured = (quantity: string, value: number): number => {
        const [ratio, unit] = [this.#ratioFor(node, quantity), this.#from.get(quantity)];
        if (!Number.isNaN(ratio)) return value * ratio;
        if (!unit || unitAt === undefined || unitAt >= parameters.length)
          this.#refuse(
            node,
            `one of the models states no ${quantity}UNIT, or one that has no fixed ratio to the other's`,
          );
        // A property can keep its value, and say which unit that is in.
        parameters[unitAt] = linkTo(unit.node);
        return value;
      };
      parameter.text = parameter.text.replace(
        TOKENS,
        (token, typed?: string, inner?: string, bare?: string) => {
          const spelling = inner ?? bare;
          const value = Number(spelling);
          if (spelling === undefined || Number.isNaN(value)) return token;
          const quantity = typed ? quantityOf(typed) : this.#quantityAt(node, at, spelling);
          const result =
            quantity && quantity !== 'PLAIN'
              ? measured(quantity, value)
              : this.#convertPlain(node, parameters, at, value);
          if (result === value) return token;
          if (!Number.isFinite(result))
            this.#refuse(node, `what its parameter ${at + 1} measures is not clear`);
          return typed ? `${typed}(${spellReal(result)})` : spellReal(result);
        },
      );
    }
  }

  #quantityAt(node: number, at: number, spelling: string): string | undefined {
    const measures = this.#measures?.[this.#graph.typeOf(node)] ?? {};
    for (const quantity in measures)
      if (measures[quantity]?.includes(at)) return quantityOf(`IFC${quantity}MEASURE`);
    if (spelling.includes('.'))
      this.#refuse(node, `${this.#setting.schema} has no real number as its parameter ${at + 1}`);
    return undefined;
  }

  #ratioFor(node: number, quantity: string): number {
    const ratio = this.#ratios.get(quantity) ?? 1;
    if (this.#from.has(quantity) || quantity === 'LENGTH' || quantity === 'PLANEANGLE') return ratio;
    const mayFollowLength = /^(AREA|VOLUME)$/.test(quantity) && this.#geometry.length !== 1;
    if ((ratio !== 1 || mayFollowLength) && !this.assumed.has(quantity)) this.assumed.set(quantity, node);
    return Number.isNaN(ratio) ? 1 : ratio;
  }

  #convertPlain(node: number, parameters: Spelled[], at: number, value: number): number {
    const [graph, change] = [this.#graph, this.#geometry];
    if (change.length === 1 && change.angle === 1) return value;
    const type = graph.typeOf(node);
    const linkAt = (position: number): number => parameters[position]?.links[0] ?? NO_NODE;
    const onCurve = ON_CURVE[type];
    if (onCurve?.parameters.includes(at)) return curveParameter(graph, linkAt(onCurve.curve), value, change);
    if (ON_SURFACE.test(type)) return value * surfaceFactors(graph, linkAt(0), change)[at % 2 === 1 ? 0 : 1];
    return value * change.length ** (POWERS_OF_LENGTH[type]?.[at] ?? 0);
  }

  /** The points of a curve on a surface are that surface's parameters, but are converted as lengths. */
  #requirePlanarCurve(node: number): void {
    const { length, angle } = this.#geometry;
    const surface = nodeAt(this.#graph, node, 'IFCPCURVE.BasisSurface');
    const factors = surfaceFactors(this.#graph, surface, this.#geometry);
    if ((length !== 1 || angle !== 1) && factors.some((factor) => factor !== length))
      this.#refuse(node, 'its points are parameters of a curved surface');
  }

  /** Map coordinates stay in the map's unit if it states one, and the scale then takes up the change. */
  #convertMapOperation(node: number, parameters: Spelled[]): void {
    const graph = this.#graph;
    const { length } = this.#geometry;
    const hasUnit = mapUnitOf(graph, node) !== NO_NODE;
    if (graph.is(node, /^IFCRIGIDOPERATION$/)) {
      if (!hasUnit) this.#convertParameters(node, parameters);
      return;
    }
    if (length === 1) return;
    const metres = this.#to.get('LENGTH')?.factor ?? Number.NaN;
    const { mapMetres, stretch } = mapScaleOf(graph, node, metres * length);
    if (Number.isNaN(mapMetres * stretch))
      this.#refuse(node, 'its scale does not fit the units of the model and the map');
    for (const at of hasUnit ? [] : [2, 3, 4]) {
      const value = Number(parameters[at]?.text);
      if (Number.isFinite(value)) parameters[at] = literal(spellReal((value * mapMetres) / metres));
    }
    parameters[7] = literal(spellReal(hasUnit ? (stretch * metres) / mapMetres : stretch));
  }

  #refuse(node: number, cause: string): never {
    throw new Failure(
      'unconvertible',
      `The ${this.#graph.typeOf(node)} ${this.#setting.placeOf(node)} cannot be converted to other units, because ${cause}. Export the models in the same units.`,
    );
  }
}

/** Fifteen digits leave out the noise of multiplying, so that 3000 millimetres are exactly 3 metres. */
export function spellReal(value: number): string {
  return writeValue(Number(value.toPrecision(15)) + 0, 'record');
}

/** The instances whose numbers another instance gives a meaning: they are `kept` as they are, or are `unclear`. */
function exemptNodes(graph: InstanceGraph): Map<number, 'kept' | 'unclear'> {
  const exempt = new Map<number, 'kept' | 'unclear'>();
  const linksAt = (node: number, at: number): number[] => spelledParameters(graph, node).at(at)?.links ?? [];
  for (const line of graph.nodesOf(/^IFCLINE$/))
    for (const vector of nodesAt(graph, line, 'IFCLINE.Dir')) exempt.set(vector, 'kept');
  // In a pattern, a vector's magnitude is a spacing.
  for (const pattern of graph.nodesOf(/^IFC(FILLAREASTYLE\w+|\w+REPEATFACTOR)$/))
    for (const used of graph.linksOf(pattern)) if (exempt.has(used)) exempt.set(used, 'unclear');
  for (const property of graph.nodesOf(/^IFCPROPERTYENUMERATEDVALUE$/))
    if (linksAt(property, 3).some((enumeration) => linksAt(enumeration, 2).length > 0))
      exempt.set(property, 'kept');
  for (const series of graph.nodesOf(/^IFC(IR)?REGULARTIMESERIES$/))
    for (const value of linksAt(series, 7).length > 0 ? linksAt(series, -1) : []) exempt.set(value, 'kept');
  for (const table of graph.nodesOf(/^IFCTABLE$/))
    if (linksAt(table, 2).some((column) => linksAt(column, 3).length > 0))
      for (const row of linksAt(table, 1)) exempt.set(row, 'unclear');
  return exempt;
}
