/** Puts differences between instances into words and values. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { parametersOf } from '../../graph/records.ts';
import { decodeDirectives } from '../../p21/strings.ts';
import { columnOf, distance, type Matrix } from '../../product/motion.ts';
import type { Detail, DetailValue, Moved } from './difference.ts';
import type { Sides } from './subjects.ts';

const LONGEST_VALUE = 200;

export function rounded(value: number, decimals = 6): number {
  return Number(value.toFixed(decimals)) || 0;
}

/** A parameter's spelling as a plain value, without its type. */
export function plainValue(spelling: string): DetailValue {
  const text = /^\w+\((.*)\)$/s.exec(spelling)?.[1] ?? spelling;
  if (text === '$' || text === '') return null;
  if (/^('[^']*')+$/.test(text)) return decodeDirectives(text.slice(1, -1).replaceAll("''", "'")).value;
  if (/^\.\w+\.$/.test(text)) return { T: true, F: false }[text.slice(1, -1)] ?? text.slice(1, -1);
  if (text.length > LONGEST_VALUE) return `${text.slice(0, LONGEST_VALUE).replaceAll('\x01', '#')}…`;
  const numbers = text
    .replace(/^\((.*)\)$/, '$1')
    .split(',')
    .map((each) => Number(each || Number.NaN));
  if (!numbers.every(Number.isFinite)) return text.replaceAll('\x01', '#');
  return text.startsWith('(') ? numbers : (numbers[0] as number);
}

/** A detail for each name whose value differs. */
export function detailsBetween(before: Map<string, DetailValue>, after: Map<string, DetailValue>): Detail[] {
  // A value that stands beside a changed one may still differ in its last digits.
  const shown = (value: DetailValue | undefined): string =>
    JSON.stringify(value ?? null, (_, each) =>
      typeof each === 'number' ? Number(each.toPrecision(11)) : each,
    );
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter(
      (what) => shown(before.get(what)) !== shown(after.get(what)) || before.has(what) !== after.has(what),
    )
    .map((what) => ({ what, before: before.get(what) ?? null, after: after.get(what) ?? null }));
}

export function motionBetween(before: Matrix, after: Matrix): Pick<Moved, 'distance' | 'angle' | 'details'> {
  const [from, to] = [columnOf(before, 3), columnOf(after, 3)];
  // From how far the axes have moved, which unlike the trace is exact for small angles.
  const chord = Math.hypot(
    ...[0, 1, 2].map((axis) => distance(columnOf(before, axis), columnOf(after, axis))),
  );
  const axes = (matrix: Matrix): Map<string, DetailValue> =>
    new Map(
      Object.entries({ position: 3, 'z axis': 2, 'x axis': 0 }).map(([what, at]) => [
        what,
        columnOf(matrix, at).map((each) => rounded(each, 9)),
      ]),
    );
  return {
    distance: distance(from, to),
    angle: (2 * Math.asin(Math.min(1, chord / Math.sqrt(8))) * 180) / Math.PI,
    details: detailsBetween(axes(before), axes(after)),
  };
}

/** Whether a motion is more than noise. Half the tolerance will do, since the numbers behind it have differed by all of it. */
export function isMotion(
  { versions: { noise } }: Sides,
  { distance, angle }: Pick<Moved, 'distance' | 'angle'>,
): boolean {
  const { tolerance, allowance } = noise.precision;
  return (
    distance > Math.max(tolerance / 2, 1e-9) || (angle * Math.PI) / 180 > Math.max(allowance.ratio / 2, 1e-12)
  );
}

export function shownMotion<Motion extends Pick<Moved, 'distance' | 'angle'>>(motion: Motion): Motion {
  return { ...motion, distance: rounded(motion.distance, 9), angle: rounded(motion.angle, 9) };
}

/** The nearest colour below a style, as `#rrggbb` or by its name. */
export function colourOf(graph: InstanceGraph, styles: number[]): string | undefined {
  const met = new Set(styles);
  for (const node of met) {
    const [name = '', ...parts] = graph.typeOf(node).includes('COLOUR') ? parametersOf(graph, node) : [];
    if (/^(IFC)?COLOUR_?RGB$/.test(graph.typeOf(node)))
      return `#${parts
        .map((part) =>
          Math.round(Number(part) * 255)
            .toString(16)
            .padStart(2, '0'),
        )
        .join('')}`;
    if (/PRE_?DEFINED_?COLOUR$/.test(graph.typeOf(node))) return String(plainValue(name));
    for (const used of graph.linksOf(node)) if (/STYLE|COLOUR/.test(graph.typeOf(used))) met.add(used);
  }
  return undefined;
}
