/** How far two numbers may differ and still be the same. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { ifcUnits, stepUnits } from '../../graph/units.ts';

/** In millimetres. No file's own precision may hide more than a micrometre. */
export const LARGEST_NOISE = 0.001;
/** Of a number that is no measure, only the last digits that a double can hold are noise. */
const LAST_DIGITS = 1e-12;
/** Of an area, a volume or a stated length, however large the tolerance. */
const MEASURE_NOISE = 1e-6;

/** Every real number of these is a length. */
const LENGTHS = new RegExp(
  `^(${[
    'CARTESIAN_POINT|COORDINATES_LIST|CIRCLE|ELLIPSE|(CYLINDRICAL|SPHERICAL|(DEGENERATE_)?TOROIDAL|OFFSET)_SURFACE',
    'IFC(CARTESIANPOINT(LIST\\dD)?|CIRCLE|ELLIPSE|EXTRUDEDAREASOLID|BOUNDINGBOX|BLOCK|BUILDINGSTOREY|DOOR|WINDOW)',
    'IFC(RECTANGLE|CIRCLE|ELLIPSE)(HOLLOW)?PROFILEDEF|IFCMATERIALLAYER(SETUSAGE)?',
  ].join('|')})$`,
);
/** Their numbers are ratios, angles and parameters, whose errors grow with the size of the model. */
const RATIOS =
  /DIRECTION$|VECTOR$|CURVE|SURFACE(?!_?STYLE)|PROFILEDEF$|SOLID$|TRANSFORMATION_?OPERATOR|^(COMPLEX_)?TRIANGULATED/;
const MEASURES = /(LENGTH|AREA|VOLUME)_?MEASURE|^IFCQUANTITY(LENGTH|AREA|VOLUME)/;

const TOKEN = /'[^']*'|"[^"]*"|(?<=[(,])-?\d[\d.]*(?:E[+-]?\d+)?(?=[,)])/g;

/** Takes the numbers out of canonical text. */
export function withoutNumbers(text: string): { skeleton: string; numbers: string[] } {
  const numbers: string[] = [];
  const skeleton = text.replace(TOKEN, (token) => {
    if (token.startsWith("'") || token.startsWith('"')) return token;
    numbers.push(token);
    return '0';
  });
  return { skeleton, numbers };
}

/** What may be noise in a model's numbers. */
export interface Allowance {
  /** In the file's own unit of length. */
  length: number;
  /** For directions, angles and parameters: what moves the farthest point by no more than `length`. */
  ratio: number;
}

/** All that a model's allowance follows from. */
export interface Scale {
  /** In millimetres, the finest precision that is stated, and at most a micrometre. */
  finest: number;
  /** In millimetres, the largest unit of length that is stated, or 0. */
  unit: number;
  /** No length has more digits before its point. */
  digits: number;
}

export const NO_SCALE: Scale = { finest: LARGEST_NOISE, unit: 0, digits: 0 };

export function scaleOf(graph: InstanceGraph): Scale {
  return { ...statedScale(graph), digits: mostDigits(graph) };
}

/** The scale of two parts of a model together. */
export function jointScale(a: Scale, b: Scale): Scale {
  return {
    finest: Math.min(a.finest, b.finest),
    unit: Math.max(a.unit, b.unit),
    digits: Math.max(a.digits, b.digits),
  };
}

export class Precision {
  /** In millimetres. */
  readonly tolerance: number;
  readonly #graph: InstanceGraph;
  readonly #length: number;
  readonly #leastDigits: number;
  readonly #kinds: ('length' | 'ratio' | 'other')[];
  #ratio: number | undefined;

  /**
   * `given` is a tolerance in millimetres, or an allowance that was worked out before. Without it, the finest
   * precision that the graph states is taken, and at most a micrometre. If the graph is only part of a model,
   * `whole` is the scale of that model.
   */
  constructor(graph: InstanceGraph, given?: number | Allowance, whole = NO_SCALE) {
    const { finest, unit: largestUnit, digits } = jointScale(statedScale(graph), whole);
    // IFC's default is the metre. STEP has none, and millimetres are the custom.
    const unit = largestUnit || (graph.typeNames.some((name) => name.startsWith('IFC')) ? 1000 : 1);
    this.tolerance = typeof given === 'object' ? given.length * unit : (given ?? finest);
    this.#graph = graph;
    this.#length = this.tolerance / unit;
    this.#leastDigits = digits;
    this.#ratio = typeof given === 'object' ? given.ratio : undefined;
    this.#kinds = graph.typeNames.map((name) =>
      LENGTHS.test(name) ? 'length' : RATIOS.test(name) ? 'ratio' : 'other',
    );
  }

  get allowance(): Allowance {
    this.#ratio ??= this.#length === 0 ? 0 : Math.max(this.#length / this.#reach(), LAST_DIGITS);
    return { length: this.#length, ratio: this.#ratio };
  }

  /** `node` has the numbers, `at` counts them from 0, and `skeleton` is its text without them. */
  sameNumber(a: string, b: string, node: number, at: number, skeleton: string): boolean {
    if (a === b) return true;
    // Counts and indexes have no noise, and may be too large for a double.
    if (!a.includes('.') && !b.includes('.')) return false;
    const [x, y] = [Number(a), Number(b)];
    return Math.abs(x - y) <= this.noiseOf(Math.max(Math.abs(x), Math.abs(y)), node, at, skeleton);
  }

  /** By how much a number of this size may differ. The other parameters are as above. */
  noiseOf(size: number, node: number, at: number, skeleton: string): number {
    if (this.#length === 0) return 0;
    const type = this.#graph.typeOf(node);
    const kind =
      type === 'CONICAL_SURFACE' && at === 0 ? 'length' : this.#kinds[this.#graph.types[node] as number];
    if (kind === 'length') return this.#length;
    if (kind === 'ratio') return this.allowance.ratio * Math.max(size, 1);
    if (!MEASURES.test(type + skeleton)) return LAST_DIGITS * size;
    return Math.max(Math.min(this.allowance.ratio, MEASURE_NOISE) * size, LAST_DIGITS);
  }

  /** A power of ten that no length exceeds. */
  #reach(): number {
    return 10 ** Math.max(mostDigits(this.#graph), this.#leastDigits);
  }
}

/** Counting digits is much quicker than reading numbers. */
function mostDigits({ text, textStarts, types, typeNames, size }: InstanceGraph): number {
  const isLength = typeNames.map((name) => LENGTHS.test(name));
  let most = 0;
  for (let node = 0; node < size; node++) {
    if (!isLength[types[node] as number]) continue;
    for (let at = textStarts[node] as number, start = at; at < (textStarts[node + 1] as number); at++) {
      const byte = text[at] as number;
      if (byte === 0x27) at = text.indexOf(byte, at + 1);
      if (byte === 0x2e) most = Math.max(most, at - start);
      if (byte < 0x30 || byte > 0x39) start = at + 1;
    }
  }
  return most;
}

function statedScale(graph: InstanceGraph): Scale {
  const contexts = new Set(
    graph
      .nodesOf(/SHAPE_REPRESENTATION$/)
      .map((node) => nodeAt(graph, node, 'REPRESENTATION.context_of_items')),
  );
  return [
    ...[...contexts].map((context) => stepUnits(graph, context)),
    ...graph.nodesOf(/^IFCPROJECT$/).map((project) => ifcUnits(graph, project)),
  ]
    .map(({ millimetres: unit = 0, precision: finest = LARGEST_NOISE }) => ({ finest, unit, digits: 0 }))
    .reduce(jointScale, NO_SCALE);
}
