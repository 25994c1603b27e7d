import { expect, test } from 'vitest';
import { Ruler } from '../../../model/release/ruler.ts';
import { randomFrom } from '../../support/sealing.ts';

function fitted(seed, count, spread) {
  const random = randomFrom(seed);
  const positions = Array.from({ length: count }, () => (random() - 0.5) * spread);
  return { positions, ruler: Ruler.fittedTo(new Map([[1, new Set(positions)]])) };
}

const tipped = ({ ruler, positions }, by) =>
  positions.filter((at) => [-by, by].some((shift) => ruler.read(1, at + shift) !== ruler.read(1, at))).length;

/** How far a point goes along its main axis, at the least, when it moves by ten tolerances. */
const LEAST_MOVE = 10 / Math.sqrt(3);

test.each([
  [1, 1000, 1e9, 1],
  [2, 1500, 1e12, 1],
  [3, 10_000, 1e9, 0.4],
  [4, 30_000, 1e9, 0.1],
  [5, 30_000, 3e4, 0.1],
])(
  'seed %i: %i numbers over %d tolerances each bear %d of noise, and none can move unseen',
  (seed, count, spread, noise) => {
    const { ruler, positions } = fitted(seed, count, spread);
    expect(ruler.choices.length).toBeLessThanOrEqual(3072);
    expect(tipped({ ruler, positions }, noise)).toBe(0);
    const unseen = positions.filter((at) =>
      [-LEAST_MOVE, LEAST_MOVE].some((shift) => ruler.read(1, at + shift) === ruler.read(1, at)),
    );
    expect(unseen).toEqual([]);
  },
);

test('a ruler that was fitted to other numbers bears no such noise', () => {
  expect(tipped({ ...fitted(1, 1000, 1e9), ruler: fitted(2, 1000, 1e9).ruler }, 0.1)).toBeGreaterThan(20);
});
