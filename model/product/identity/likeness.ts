/** Describes geometry and placements for the cards. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { hashOfWords } from '../../graph/hash.ts';
import { realsOf } from '../../graph/reals.ts';
import type { Matrix } from '../motion.ts';
import type { Likeness } from './cards.ts';

const SAMPLE_SIZE = 16;
/** In millimetres. Vertices are sampled on this grid, which is shifted so that round numbers are not on its lines. */
const GRID = 0.01;
const GRID_SHIFT = 0.371;
/** A rotation counts as the distance by which it moves a point this many millimetres from the origin. */
const LEVER = 100;

const rounded = (value: number): number => (Number.isFinite(value) ? Math.round(value * 1e4) / 1e4 || 0 : 0);

export function placementLikeness(matrix: Matrix): number[] {
  const rotation = [0, 1, 2, 4, 5, 6].reduce(
    (sum, at) => sum + (matrix[at] as number) * Math.sqrt(at + 2.5),
    0,
  );
  return [...matrix.slice(12, 15), rotation * LEVER].map(rounded);
}

/** The mean and the spread of points, whose coordinates come in threes. */
export function pointsLikeness(key: string, coordinates: number[]): Likeness {
  const count = coordinates.length / 3;
  if (count === 0) return { key: '', measures: [] };
  const meanOf = (term: (at: number) => number): number => {
    let sum = 0;
    for (let at = 0; at < coordinates.length; at += 3) sum += term(at);
    return sum / count;
  };
  const means = [0, 1, 2].map((axis) => meanOf((at) => coordinates[at + axis] as number));
  const off = (at: number, axis: number): number =>
    (coordinates[at + axis] as number) - (means[axis] as number);
  const spreads = [0, 1, 2].map((axis) => Math.sqrt(meanOf((at) => off(at, axis) ** 2)));
  // The spread along a slanted line tells a part from its mirror image.
  const slanted = Math.sqrt(meanOf((at) => (off(at, 0) + 0.7 * off(at, 1) + 0.4 * off(at, 2)) ** 2));
  return { key: `${key} ${count}`, measures: [...means, ...spreads, slanted].map(rounded) };
}

/** For each of several hash functions, two digits of the smallest hash of any point. */
export function sampleOf(coordinates: number[]): string {
  if (coordinates.length === 0) return '';
  const least = new Uint32Array(SAMPLE_SIZE).fill(2 ** 32 - 1);
  const cell = (at: number): number => Math.floor((coordinates[at] as number) / GRID + GRID_SHIFT);
  for (let at = 0; at < coordinates.length; at += 3) {
    const [first, second] = hashOfWords(cell(at), cell(at + 1), cell(at + 2));
    for (let place = 0; place < SAMPLE_SIZE; place++) {
      const hash = Math.imul(first + Math.imul(place, second), 0x9e3779b1) >>> 0;
      if (hash < (least[place] as number)) least[place] = hash;
    }
  }
  return Array.from(least, (hash) => (hash % 251).toString(16).padStart(2, '0')).join('');
}

/** From 0 to 1. */
export function agreement(a: string, b: string): number {
  let agreeing = 0;
  for (let at = 0; at < a.length; at += 2) agreeing += Number(a.slice(at, at + 2) === b.slice(at, at + 2));
  return agreeing / SAMPLE_SIZE;
}

/** Describes IFC geometry, which is mostly parametric, by the count and the sum of its numbers. Results are remembered. */
export function numbersLikeness(graph: InstanceGraph, millimetres: number): (node: number) => Likeness {
  const [counts, sums] = [new Float64Array(graph.size), new Float64Array(graph.size)];
  const states = new Uint8Array(graph.size);
  const [ENTERED, KNOWN] = [1, 2];
  const isGeometry = graph.typeNames.map((name) => !/CONTEXT$/.test(name) && name !== '');
  return (start) => {
    if (!graph.isInstance(start)) return { key: '', measures: [] };
    const { links, linkStarts } = graph;
    const path = [start];
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      const first = linkStarts[node] as number;
      const end = linkStarts[node + 1] as number;
      if (states[node] === 0) {
        states[node] = ENTERED;
        for (let at = first; at < end; at++) {
          const used = links[at] as number;
          if (states[used] === 0 && isGeometry[graph.types[used] as number]) path.push(used);
        }
        continue;
      }
      path.pop();
      if (states[node] === KNOWN) continue;
      const own = realsOf(graph, node);
      let count = own.length;
      let sum = own.reduce((total, number, at) => total + number * (1 + (at % 3) / 3), 0);
      for (let at = first; at < end; at++) {
        count += counts[links[at] as number] as number;
        sum += sums[links[at] as number] as number;
      }
      counts[node] = count;
      sums[node] = sum;
      states[node] = KNOWN;
    }
    const count = counts[start] as number;
    return {
      key: String(count),
      measures: [rounded(((sums[start] as number) * millimetres) / Math.max(count, 1))],
    };
  };
}
