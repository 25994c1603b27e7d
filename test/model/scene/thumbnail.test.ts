import { expect, test } from 'vitest';
import { IDENTITY, translation } from '../../../model/product/motion.ts';
import { gltfOf } from '../../../model/scene/gltf.ts';
import { storedMeshAt } from '../../../model/scene/stored-mesh.ts';
import { renderThumbnail } from '../../../model/scene/thumbnail/render.ts';
import { folderWith } from '../../support/folder.ts';
import { BLUE, GREY, RED, readPng } from '../../support/png.ts';

const COLOURS = { red: [1, 0, 0, 1], blue: [0, 0, 1, 1] };
/** The direction from the model to the viewer. */
const NEARER = [1, -1.3, 0.9];

const shape = (points, indices, colour, mode = 'triangles') => ({
  primitives: [
    {
      mode,
      positions: Float32Array.from(points.flat()),
      indices: Uint32Array.from(indices),
      colour: COLOURS[colour],
    },
  ],
});
const corners = (size) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [n & 1, (n >> 1) & 1, n >> 2].map((is) => is * size));
const FACES = [
  [0, 1, 3, 2],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 3, 7, 6],
  [0, 2, 6, 4],
  [1, 3, 7, 5],
];
const cube = (size, colour) =>
  shape(
    corners(size),
    FACES.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]),
    colour,
  );
const triangle = (size, colour) => shape(corners(size).slice(0, 3), [0, 1, 2], colour);

function stored(placed) {
  const { path } = folderWith({ 'mesh.glb': gltfOf({ placed, omissions: [] }) });
  return storedMeshAt(`${path}/mesh.glb`, 'visible').pieces;
}

function picture(placed, { mostTriangles = 1e6, figures = [{ matrix: IDENTITY, mesh: 'a' }], objects } = {}) {
  const png = renderThumbnail({ figures, objects }, new Map([['a', stored(placed)]]), {
    size: 'small',
    mostTriangles,
  });
  return png && readPng(png);
}

test('a cube fills the picture, upright, with three shades, dark edges and a soft outline', () => {
  const { width, height, at, where } = picture([{ piece: cube(10, 'red') }]);
  expect([width, height, at(0, 0)]).toEqual([128, 96, [0, 0, 0, 0]]);
  const { count, left, right, top, bottom } = where(RED);
  // Seen from this corner, a cube of side 1 is 1.402 wide, 1.551 high and covers an area of 1.710.
  const side = (0.88 * 96) / 1.551;
  expect(Math.abs(right - left - 1.402 * side)).toBeLessThan(4);
  expect(Math.abs(bottom - top - 1.551 * side)).toBeLessThan(4);
  expect(Math.abs(left + right - 127)).toBeLessThan(2);
  expect(count / (1.71 * side ** 2)).toBeCloseTo(0.97, 1);
  const [upper, front, flank] = [at(64, 22)[0], at(42, 58)[0], at(88, 55)[0]];
  expect(upper - front).toBeGreaterThan(15);
  expect(front - flank).toBeGreaterThan(15);
  const across = Array.from({ length: 40 }, (_, x) => at(45 + x, 62)[0]);
  expect(Math.min(...across)).toBeLessThan(flank - 15);
  expect(new Set(Array.from({ length: 96 }, (_, y) => at(50, y)[3])).size).toBeGreaterThan(2);
});

test('what is nearer hides what is behind it, in whichever order they come', () => {
  const withSmallCube = (away) =>
    picture([
      { piece: cube(10, 'red') },
      { piece: cube(2, 'blue'), matrix: translation(NEARER.map((part) => 4 + away * part)) },
    ]).where(BLUE).count;
  expect(withSmallCube(20)).toBeGreaterThan(150);
  expect(withSmallCube(-20)).toBe(0);
});

test('faces in one plane do not speckle, also on map coordinates', () => {
  const far = [5e8, 5.6e9, 2.5e5];
  const { where } = picture([
    { piece: cube(10, 'red'), matrix: translation(far) },
    { piece: cube(7, 'blue'), matrix: translation([far[0] + 3, far[1], far[2] + 3]) },
  ]);
  expect([where(BLUE).count, where(RED).count]).toEqual([
    0,
    picture([{ piece: cube(10, 'red') }]).where(RED).count,
  ]);
});

test('beyond the budget of triangles, the smallest pieces become boxes of their colour', () => {
  const placed = [
    { piece: triangle(6, 'blue'), matrix: translation([-8, 0, 0]) },
    { piece: triangle(10, 'red') },
  ];
  const [whole, cut] = [picture(placed), picture(placed, { mostTriangles: 1 })];
  const share = ({ where }) => where(BLUE).count / where(RED).count;
  expect(share(whole)).toBeCloseTo(0.36, 1);
  expect(share(cut)).toBeCloseTo(0.72, 1);
});

test('a figure without a mesh is its box, which is hollow if some of its components are drawn', () => {
  const figure = {
    matrix: IDENTITY,
    box: [
      [0, 0, 0],
      [10, 10, 10],
    ],
  };
  expect(picture([], { figures: [figure] }).where(GREY).count).toBe(
    picture([{ piece: cube(10, 'red') }]).where().count,
  );
  const inside = { matrix: translation([3, 3, 3]), mesh: 'a' };
  const open = picture([{ piece: cube(4, 'red') }], { figures: [{ ...figure, isOpen: true }, inside] });
  expect(open.where(RED).count).toBeGreaterThan(600);
  expect(open.at(30, 50)[3]).toBe(0);
});

test('the count of the components that are left out stands in the corner', () => {
  const figures = [
    { matrix: IDENTITY, mesh: 'a' },
    ...[4000, 17].map((unlisted) => ({ matrix: IDENTITY, unlisted })),
  ];
  const { at } = picture([{ piece: cube(10, 'red') }], { figures });
  const rows = [0, 1, 2, 3, 4].map((row) =>
    Array.from({ length: 19 }, (_, column) =>
      at(86 + 2 * column, 82 + 2 * row)[1] === 255 ? '#' : ' ',
    ).join(''),
  );
  expect(rows).toEqual([
    '    # # ###  #  ###',
    ' #  # # # # ##    #',
    '### ### # #  #    #',
    ' #    # # #  #    #',
    '      # ### ###   #',
  ]);
});

test('only the objects that are asked for are drawn, and nothing to draw gives no picture', () => {
  const placed = [
    { piece: cube(10, 'red'), object: 'wall' },
    { piece: cube(2, 'blue'), object: 'door' },
  ];
  const { where } = picture(placed, { objects: ['door'] });
  expect([where(RED).count, where(BLUE).count > 4500]).toEqual([0, true]);
  expect(picture(placed, { objects: ['roof'] })).toBeUndefined();
});

test('a curve and a single point are drawn', () => {
  const line = picture([
    {
      piece: shape(
        [
          [0, 0, 0],
          [0, 0, 9],
        ],
        [0, 1],
        'red',
        'lines',
      ),
    },
  ]);
  expect([10, 48, 86].map((y) => line.at(63, y)[3] > 0 && line.at(60, y)[3] === 0)).toEqual([
    true,
    true,
    true,
  ]);
  expect(picture([{ piece: shape([[1, 2, 3]], [0], 'red', 'points') }]).at(63, 47)[3]).toBeGreaterThan(0);
});

test('a pile of plates ends when the canvas has been painted over often enough', () => {
  const pile = Array.from({ length: 3000 }, (_, n) => ({
    matrix: translation(NEARER.map((part) => part * n)),
    mesh: n < 2999 ? 'a' : undefined,
    box: [
      [0, 0, 0],
      [5, 5, 5],
    ],
  }));
  // The last box is the nearest and the smallest, so it would show if it were drawn.
  const { where } = picture([{ piece: cube(10, 'red') }], { figures: pile });
  expect([where(GREY).count, where(RED).count > 4500]).toEqual([0, true]);
});
