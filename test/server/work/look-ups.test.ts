import { expect, test } from 'vitest';
import { LookUps } from '../../../server/work/look-ups.ts';

/** Counts the turns of the event loop until it is told to stop. */
function turnCounter() {
  const counter = { turns: 0, stop: () => clearImmediate(next) };
  const count = () => {
    counter.turns++;
    next = setImmediate(count);
  };
  let next = setImmediate(count);
  return counter;
}

test('requests that share one look-up share the next in the same turn, however many steps each takes', async () => {
  const [lookUps, counter, made] = [new LookUps(), turnCounter(), []];
  const ask = (key) => lookUps.shared(key, async () => made.push([key, counter.turns]));
  await Promise.all(
    [0, 3, 20].map(async (steps) => {
      await ask('token');
      for (let step = 0; step < steps; step++) await undefined;
      await ask('refs');
    }),
  );
  counter.stop();
  expect(made).toEqual([
    ['token', 1],
    ['refs', 1],
  ]);
});

test('a long run of look-ups lets the event loop turn', async () => {
  const [lookUps, counter] = [new LookUps(), turnCounter()];
  for (let at = 0; at < 20; at++) await lookUps.shared(String(at), async () => at);
  counter.stop();
  expect(counter.turns).toBeGreaterThanOrEqual(10);
});

test('nobody is given the answer of a look-up that had begun before they asked', async () => {
  const [lookUps, begun, ended] = [new LookUps(), Promise.withResolvers(), Promise.withResolvers()];
  const earlier = lookUps.shared('refs', () => {
    begun.resolve();
    return ended.promise;
  });
  await begun.promise;
  const later = lookUps.shared('refs', async () => 'new');
  ended.resolve('old');
  expect([await earlier, await later]).toEqual(['old', 'new']);
});
