import { expect, test } from 'vitest';
import {
  geometryOf,
  partOf,
  pointsOf,
  randomFrom,
  shaken,
  TOLERANCE,
  withOneMoved,
} from '../../support/sealing.ts';

test('among 100,000 points, noise is borne, and one that moves by ten tolerances is seen', async () => {
  const random = randomFrom(9);
  const points = pointsOf(random, 100_000);
  const seal = (await geometryOf(partOf(points))).seal();
  const noisy = shaken(points, random, TOLERANCE / 100);
  expect((await geometryOf(partOf(noisy))).fits(seal)).toBe(true);
  expect((await geometryOf(partOf(withOneMoved(points, random)))).fits(seal)).toBe(false);
});
