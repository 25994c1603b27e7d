import { Box3, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { spread } from '../../web/viewer/explosion.ts';

const box = (min, max) => new Box3(new Vector3(...min), new Vector3(...max));

test('parts that lie in the middle of a housing come out of it by the shortest way, and clear of each other', () => {
  const housing = box([-15, -3, -16], [15, 3, 16]);
  const parts = [
    box([-2, -1, -2], [2, 1, 2]),
    housing,
    box([-13, 0, -15], [13, 1, 15]),
    box([0, 0, 0], [0, 0, 0]),
  ];
  const shifts = spread(new Map(parts.entries()), housing);
  const moved = parts.map((part, at) => part.clone().translate(shifts.get(at)));
  expect(moved.map((one) => moved.filter((other) => other.intersectsBox(one)).length)).toEqual([1, 1, 1, 1]);
  expect(moved[1]).toEqual(housing);
  expect(shifts.get(2).normalize().toArray()).toEqual([0, expect.closeTo(1), 0]);
});

test('parts that the spreading clears move straight away from the middle', () => {
  const parts = [box([0, 0, 0], [10, 4, 4]), box([10, 0, 0], [20, 4, 4])];
  const shifts = spread(new Map(parts.entries()), box([0, 0, 0], [20, 4, 4]));
  expect([0, 1].map((at) => shifts.get(at).toArray())).toEqual([
    [-8, 0, 0],
    [8, 0, 0],
  ]);
});
