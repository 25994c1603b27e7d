import { real, type Sheet } from './sheet.ts';

type Point = [number, number, number];

/** Adds an upright prism over a convex outline, which runs anticlockwise, as a B-rep solid. */
export function addPrism(sheet: Sheet, outline: [number, number][], height: number): string {
  const sides = outline.length;
  const corners = [0, height].flatMap((z) => outline.map(([x, y]): Point => [x, y, z]));
  const points = corners.map((corner) => sheet.add(`CARTESIAN_POINT('',(${corner.map(real)}))`));
  const vertices = points.map((point) => sheet.add(`VERTEX_POINT('',${point})`));
  const step = (from: number, to: number): Point =>
    (corners[to] as Point).map((value, axis) => value - (corners[from]?.[axis] as number)) as Point;
  const direction = (vector: Point): string =>
    sheet.add(`DIRECTION('',(${vector.map((value) => real(value / Math.hypot(...vector)))}))`);
  const edges = new Map<string, string>();

  function edge(from: number, to: number): string {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    if (!edges.has(`${low} ${high}`)) {
      const line = sheet.add(
        `LINE('',${points[low]},${sheet.add(`VECTOR('',${direction(step(low, high))},1.)`)})`,
      );
      edges.set(`${low} ${high}`, sheet.add(`EDGE_CURVE('',${vertices[low]},${vertices[high]},${line},.T.)`));
    }
    return sheet.add(`ORIENTED_EDGE('',*,*,${edges.get(`${low} ${high}`)},${from < to ? '.T.' : '.F.'})`);
  }

  /** The corners run anticlockwise as seen from outside. */
  function face(own: number[]): string {
    const [first, second, third] = own as [number, number, number];
    const [[a, b, c], [d, e, f]] = [step(first, second), step(second, third)];
    const loop = sheet.add(`EDGE_LOOP('',(${own.map((corner, at) => edge(corner, own[at + 1] ?? first))}))`);
    const normal = direction([b * f - c * e, c * d - a * f, a * e - b * d]);
    const axes = sheet.add(`AXIS2_PLACEMENT_3D('',${points[first]},${normal},${direction([a, b, c])})`);
    const bound = sheet.add(`FACE_OUTER_BOUND('',${loop},.T.)`);
    return sheet.add(`ADVANCED_FACE('',(${bound}),${sheet.add(`PLANE('',${axes})`)},.T.)`);
  }

  const ring = outline.map((_, at) => at);
  const faces = [
    ring.toReversed(),
    ring.map((at) => at + sides),
    ...ring.map((at) => [at, (at + 1) % sides, ((at + 1) % sides) + sides, at + sides]),
  ].map(face);
  return sheet.add(`MANIFOLD_SOLID_BREP('',${sheet.add(`CLOSED_SHELL('',(${faces}))`)})`);
}
