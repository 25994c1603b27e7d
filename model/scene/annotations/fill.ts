/** Fills a flat area, such as an arrowhead or a letter with holes. */
import { cross, plus, type Vector } from '../../product/motion.ts';

type Edge = [low: Vector, high: Vector];

/**
 * Gives the corners of triangles, three by three. The area is cut into bands at the height of each corner, and in
 * each band every second gap between the outlines is inside, so it need not be known which outlines are holes.
 */
export function filled(outlines: Vector[][]): Vector[] {
  const [across, along] = axesIn(outlines);
  const edges = outlines
    .flatMap((outline) =>
      outline.map((from, at): Edge => [from, outline[(at + 1) % outline.length] as Vector]),
    )
    .map((edge) => edge.sort((a, b) => a[along] - b[along]));
  const startingAt = Map.groupBy(edges, ([low]) => low[along]);
  const heights = [...new Set(edges.flat().map((point) => point[along]))].sort((a, b) => a - b);
  const at = ([low, high]: Edge, height: number): Vector =>
    plus(low, plus(high, low, -1), (height - low[along]) / (high[along] - low[along]));

  const corners: Vector[] = [];
  let crossing: Edge[] = [];
  for (const [band, bottom] of heights.slice(0, -1).entries()) {
    const top = heights[band + 1] as number;
    crossing = [...crossing, ...(startingAt.get(bottom) ?? [])].filter(([, high]) => high[along] > bottom);
    const sides = crossing
      .map((edge): Edge => [at(edge, bottom), at(edge, top)])
      .sort((a, b) => a[0][across] + a[1][across] - b[0][across] - b[1][across]);
    for (let side = 0; side + 1 < sides.length; side += 2) {
      const [left, right] = sides.slice(side, side + 2) as [Edge, Edge];
      corners.push(left[0], right[0], right[1], left[0], right[1], left[1]);
    }
  }
  return corners;
}

/** The two axes of the coordinate plane that shows the area largest. */
function axesIn(outlines: Vector[][]): [0 | 1 | 2, 0 | 1 | 2] {
  let seen: Vector = [0, 0, 0];
  for (const outline of outlines)
    for (let at = 2; at < outline.length; at++) {
      const spokes = [at - 1, at].map((corner) => plus(outline[corner] as Vector, outline[0] as Vector, -1));
      seen = plus(seen, cross(...(spokes as Edge)).map(Math.abs) as Vector);
    }
  const largest = Math.max(...seen);
  return seen[0] === largest ? [1, 2] : seen[1] === largest ? [0, 2] : [0, 1];
}
