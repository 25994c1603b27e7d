/** How the curves of roads and railways bend, which with a start and a length is all there is to them. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, numberAt, numbersAt, parametersOf } from '../../graph/records.ts';
import { Unreadable } from './path.ts';

/** Gives the curvature at a length along a curve. */
export type Curvature = (length: number) => number;

export interface Bending {
  curvatureAt: Curvature;
  /** The length along the curve to a value of its own parameter. Angles are in radians. */
  lengthTo(parameter: number): number;
}

/** Reads the curve that a segment is cut from. The waves of two spirals take their period from `segmentLength`. */
export function bendingOf(graph: InstanceGraph, curve: number, segmentLength: number): Bending {
  const type = graph.typeOf(curve);
  // A spiral's attributes after its position are its terms, from the highest power down. Some may be unset.
  const terms = parametersOf(graph, curve).slice(1).map(Number);
  const [first = Number.NaN, ...others] = terms;
  const byLength = (curvatureAt: Curvature, scale = 1): Bending => ({
    curvatureAt,
    lengthTo: (parameter) => parameter * scale,
  });
  switch (type) {
    case 'IFCLINE':
      return byLength(() => 0, numberAt(graph, nodeAt(graph, curve, 'IFCLINE.Dir'), 'IFCVECTOR.Magnitude'));
    case 'IFCCIRCLE':
      return byLength(() => 1 / first, first);
    case 'IFCCLOTHOID':
      return byLength(spiral([first, 0]), Math.abs(first) * Math.sqrt(Math.PI));
    case 'IFCSECONDORDERPOLYNOMIALSPIRAL':
    case 'IFCTHIRDORDERPOLYNOMIALSPIRAL':
    case 'IFCSEVENTHORDERPOLYNOMIALSPIRAL':
      return byLength(spiral(terms));
    case 'IFCCOSINESPIRAL':
      return byLength((at) => spiral(others)(at) + Math.cos((Math.PI * at) / segmentLength) / first);
    case 'IFCSINESPIRAL':
      return byLength((at) => spiral(others)(at) + Math.sin((2 * Math.PI * at) / segmentLength) / first);
    case 'IFCPOLYNOMIALCURVE':
      return polynomial(
        numbersAt(graph, curve, 'IFCPOLYNOMIALCURVE.CoefficientsX'),
        numbersAt(graph, curve, 'IFCPOLYNOMIALCURVE.CoefficientsY'),
      );
    default:
      throw new Unreadable(`Anchorage cannot follow a segment of ${type || 'a missing curve'}`);
  }
}

function spiral(terms: number[]): Curvature {
  return (length) =>
    terms.reduce((sum, term, at) => {
      const power = terms.length - 1 - at;
      return term ? sum + (Math.sign(term) * length ** power) / Math.abs(term) ** (power + 1) : sum;
    }, 0);
}

const [INTERVALS, NEWTON_STEPS] = [16, 6];

/** The coefficients start with the constant one. */
export function polynomial(x: number[], y: number[]): Bending {
  const derived = (list: number[]): number[] => list.slice(1).map((value, at) => value * (at + 1));
  const value = (list: number[], at: number): number => list.reduceRight((sum, each) => sum * at + each, 0);
  const [dx, dy] = [derived(x), derived(y)];
  const speed = (at: number): number => Math.hypot(value(dx, at), value(dy, at));
  const lengthTo = (parameter: number): number => {
    const step = parameter / INTERVALS;
    let sum = 0;
    for (let at = 0; at < INTERVALS; at++)
      sum += speed(at * step) + 4 * speed((at + 0.5) * step) + speed((at + 1) * step);
    return (sum * step) / 6;
  };
  return {
    lengthTo,
    curvatureAt(length) {
      let at = 0;
      for (let step = 0; step < NEWTON_STEPS; step++) at += (length - lengthTo(at)) / speed(at);
      return (
        (value(dx, at) * value(derived(dy), at) - value(dy, at) * value(derived(dx), at)) / speed(at) ** 3
      );
    },
  };
}

/** For each type of designed segment, how much of its change in curvature is done after a part of its length. */
const TRANSITIONS: Record<string, (part: number) => number> = {
  CIRCULARARC: () => 0,
  CLOTHOID: (part) => part,
  BLOSSCURVE: (part) => part * part * (3 - 2 * part),
  COSINECURVE: (part) => (1 - Math.cos(Math.PI * part)) / 2,
  SINECURVE: (part) => part - Math.sin(2 * Math.PI * part) / (2 * Math.PI),
  HELMERTCURVE: (part) => (part < 0.5 ? 2 * part ** 2 : 1 - 2 * (1 - part) ** 2),
};

/** The curvature of a segment of an alignment's horizontal layout, which goes from `start` to `end`. */
export function designedCurvature(type: string, start: number, end: number, length: number): Curvature {
  if (type === 'LINE') return () => 0;
  if (type === 'CUBIC') {
    if (start === end) return () => start;
    const { curvatureAt } = polynomial([0, 1], [0, 0, 0, (end - start) / (6 * length)]);
    return (at) => curvatureAt(at + (start * length) / (end - start));
  }
  const done = TRANSITIONS[type];
  if (!done) throw new Unreadable(`Anchorage cannot follow a horizontal segment of the type ${type}`);
  return (at) => start + (end - start) * done(at / length);
}
