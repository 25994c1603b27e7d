import fc from 'fast-check';
import { expect, test } from 'vitest';
import { legendOf } from '../../web/file/legend.ts';
import { nodesAt, pathOf, queryOf, viewIn } from '../../web/viewer/view-state.ts';

const product = (parent, name, usage?) => ({ parent, name, usage, title: name, type: 'PRODUCT' });
const scene = {
  nodes: [
    product(-1, 'rig'),
    product(0, 'arm', 'rig.arm_1'),
    product(1, 'pin', 'arm.pin_1'),
    product(0, 'arm', 'rig.arm_2'),
    product(3, 'pin', 'arm.pin_1'),
  ],
  anchors: { hinge: 'pin' },
};

test('a path leads back to its one occurrence, and a single step to all that have that name', () => {
  expect(pathOf(scene.nodes, 4)).toEqual(['rig', 'rig.arm_2', 'arm.pin_1']);
  expect(scene.nodes.map((_, node) => nodesAt(scene, pathOf(scene.nodes, node)))).toEqual([
    [0],
    [1],
    [2],
    [3],
    [4],
  ]);
  const paths = [['hinge'], ['arm'], ['rig.arm_2'], ['constructor'], ['rig', 'arm.pin_1'], []];
  expect(paths.map((path) => nodesAt(scene, path))).toEqual([[2, 4], [1, 3], [3], [], [], []]);
});

test('a view survives its way through an address', () => {
  const number = (min, max) => fc.integer({ min, max }).map((whole) => whole / 1000);
  const triple = fc.tuple(number(1, 1e9), number(-1e9, 1e9), number(-1e9, 1e9));
  const views = fc.record(
    {
      selection: fc.array(fc.string({ minLength: 1 }), { minLength: 1 }),
      camera: fc.record({ target: triple, direction: triple, up: triple, height: number(1, 1e9) }),
      section: fc.record({ axis: fc.nat(2), share: number(0, 1000), isFlipped: fc.boolean() }),
      explosion: number(1, 1000),
      isYUp: fc.constant(true),
      colour: fc.array(fc.string({ minLength: 1 }), { minLength: 1, maxLength: 2 }),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(views, (view) => {
      const query = new URLSearchParams(Object.entries(queryOf(view)).filter(([, value]) => value));
      expect(viewIn(new URLSearchParams(String(query)))).toEqual(view);
    }),
    { seed: 1 },
  );
});

test('parameters that make no sense are passed over', () => {
  expect(viewIn(new URLSearchParams('camera=0_0_0_0_0_0_0_0_1_5&section=w2&explode=9&up=x&select='))).toEqual(
    {},
  );
  expect(viewIn(new URLSearchParams('camera=1_2_x_1_0_0_0_0_1_5'))).toEqual({});
});

test('a legend has an entry for each value, or ranges if there are many numbers in one unit', () => {
  const entries = (values, units = {}) =>
    legendOf({ values, units }).map(({ label, names }) => [label, names.length]);
  expect(entries({ a: 'M10', b: 'M8', c: 'M8', d: null, e: true })).toEqual([
    ['M8', 2],
    ['M10', 1],
    ['Yes', 1],
  ]);
  const names = [...'abcdefghijklm'];
  const [values, units] = [(at) => at, () => 'm'].map((of) =>
    Object.fromEntries(names.map((name, at) => [name, of(at)])),
  );
  expect(entries(values, units)).toEqual([
    ...[0, 2, 4, 6, 8].map((low) => [`${low} to ${low + 1} m`, 2]),
    ['10 to 12 m', 3],
  ]);
  expect(entries(values, { ...units, a: 'mm' })).toHaveLength(13);
});
