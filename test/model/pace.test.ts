import { expect, test, vi } from 'vitest';
import { pace } from '../../model/pace.ts';

test('long loops take turns with each other and with the event loop', async () => {
  let [clock, isDone] = [0, false];
  const now = vi.spyOn(performance, 'now').mockImplementation(() => clock);
  const steps = [];
  const tick = () => isDone || (steps.push('|') && setImmediate(tick));
  const loop = async (name) => {
    for (let round = 0; round < 6; round++) {
      await pace();
      steps.push(name);
      clock += 6;
    }
  };
  // A slice that an earlier test has begun must end before the clock is believed.
  await new Promise(setImmediate);
  setImmediate(tick);
  await Promise.all([...'abc'].map(loop)).finally(() => now.mockRestore());
  isDone = true;
  expect(steps.join('').replace(/\|+/g, ' ')).toBe('abca bb cc aa bb cc aa bc');
});
