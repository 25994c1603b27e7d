import { BoxGeometry, CylinderGeometry, EdgesGeometry, Euler, Matrix4, PlaneGeometry, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { edgeFeature, faceFeature, pointFeature } from '../../web/viewer/measure/features.ts';
import { readingsBetween, readingsOf } from '../../web/viewer/measure/readings.ts';
import { cornersOfPatch, edgesIn, isClosed } from '../../web/viewer/topology.ts';

/** All is turned, and as far from the origin as a building on a map. */
const ASKEW = new Matrix4().makeRotationFromEuler(new Euler(0.3, 0.5, 0.7)).setPosition(5e8, 4e9, 1e5);
const NOISE = 1e-5;
const placed = (points) => points.map((point) => new Vector3(...point).applyMatrix4(ASKEW));
const point = (at) => pointFeature(placed([at])[0]);
const edge = (...points) => edgeFeature(placed(points), placed(points)[0], NOISE);
const face = (geometry) => {
  const corners = placed(
    [...geometry.index.array].map((at) => geometry.attributes.position.array.slice(3 * at, 3 * at + 3)),
  );
  return faceFeature(corners, corners[0], NOISE);
};
const arc = (radius, sweep, { x = 0, squash = 1, rise = 0 } = {}) =>
  edge(
    ...Array.from({ length: 13 }, (_, at) => [
      x + radius * Math.cos((at * sweep) / 12),
      squash * radius * Math.sin((at * sweep) / 12),
      at * rise,
    ]),
  );
const tube = (top, bottom, sweep = 2 * Math.PI) =>
  new CylinderGeometry(top, bottom, 30, 16, 1, true, 0, sweep);
const table = (readings) =>
  Object.fromEntries(
    readings.flatMap(({ label, value, isRough }) =>
      label.startsWith('Δ') ? [] : [[`${isRough ? '≈' : ''}${label}`, Number(value.toFixed(3))]],
    ),
  );
const between = (a, b) => table(readingsBetween(a, b).readings);

test('an arc and a cylinder have their true diameters, and what only looks round has none', () => {
  expect(table(readingsOf(arc(5, Math.PI)))).toEqual({ Diameter: 10, Radius: 5, Length: 15.708 });
  expect([tube(4, 4), tube(4, 4, 0.5)].map((each) => table(readingsOf(face(each)))['≈Diameter'])).toEqual([
    8, 8,
  ]);
  const others = [
    arc(5, Math.PI, { squash: 0.99 }),
    arc(5, Math.PI, { rise: 0.1 }),
    edge([0, 0, 0], [1, 1, 0], [2, 0, 0]),
    face(tube(4, 4.1)),
  ];
  expect(others.map(({ kind }) => kind)).toEqual(['curve', 'curve', 'curve', 'surface']);
});

test('two features give the distances and the angle that apply to them', () => {
  const [floor, line] = [face(new PlaneGeometry(10, 10)), edge([0, 0, 2], [4, 0, 2])];
  expect(between(point([0, 0, 0]), point([3, 4, 12]))).toEqual({ Distance: 13 });
  expect(between(floor, line)).toEqual({ Distance: 2 });
  expect(between(line, point([7, 4, 2]))).toEqual({ 'Normal distance': 4, 'Least distance': 5 });
  expect(between(line, edge([2, -1, 5], [2, 1, 5]))).toEqual({ Angle: 90, 'Least distance': 3 });
  expect(between(floor, face(new PlaneGeometry(10, 10).translate(14, 0, 3)))).toEqual({
    'Normal distance': 3,
    '≈Least distance': 5,
  });
  expect(between(floor, face(new PlaneGeometry(10, 10).rotateX(Math.PI / 6)))).toEqual({
    Angle: 30,
    '≈Least distance': 0,
  });
  expect(between(arc(5, 2 * Math.PI), arc(2, 2 * Math.PI, { x: 20 }))).toEqual({
    'Centre distance': 20,
    '≈Least distance': 13,
  });
  expect(between(face(tube(4, 4)), face(tube(1, 1).translate(9, 5, 0)))).toEqual({
    '≈Centre distance': 9,
    '≈Least distance': 4,
  });
});

test('a mesh that names no faces and edges has them found from its triangles', () => {
  const box = new BoxGeometry(2, 4, 6, 2, 2, 2);
  box.computeBoundingBox();
  expect(cornersOfPatch(box, 0)).toHaveLength(24);
  expect(
    edgesIn(new EdgesGeometry(box, 30))
      .map((points) => points[0].distanceTo(points.at(-1)))
      .sort(),
  ).toEqual([2, 4, 6].flatMap((side) => Array(4).fill(side)));
  const rims = edgesIn(new EdgesGeometry(new CylinderGeometry(3, 3, 5, 24), 30));
  expect(rims.map((points) => table(readingsOf(edge(...points))).Diameter)).toEqual([6, 6]);
  expect([box, tube(4, 4), new PlaneGeometry(1, 1)].map((each) => isClosed([each]))).toEqual([
    true,
    false,
    false,
  ]);
});
