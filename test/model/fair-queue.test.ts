import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FairQueue } from '../../model/fair-queue.ts';

/** A queue whose work goes on until the test ends it. A piece of work is named by its client's letter and more. */
function held(size) {
  const [queue, started, refused, ends] = [new FairQueue(size), [], {}, new Map()];
  return {
    started,
    refused,
    async add(names, more = {}, signal = undefined) {
      for (const name of names.split(' ')) {
        const work = () => new Promise((end) => ends.set(name, end) && started.push(name));
        queue.run({ client: name[0], ...more }, work, signal).catch((error) => {
          refused[name] = `${error.name} ${error.message.match(/\w+(?==N)/) ?? ''}`.trim();
        });
      }
      await nextTurn();
    },
    async end(name) {
      ends.get(name)();
      await nextTurn();
    },
    async drain() {
      for (const name of started) await this.end(name);
      return started.join(' ');
    },
  };
}

test('clients take turns, however much one has waiting', async () => {
  const queue = held({ atOnce: 1 });
  await queue.add('a1 a2 a3 a4 b1 b2 c1');
  expect(await queue.drain()).toBe('a1 b1 c1 a2 b2 a3 a4');
});

test('one client never takes the last place, and a free place goes to whoever has the least running', async () => {
  const queue = held({ atOnce: 3 });
  await queue.add('a1 a2 a3 a4');
  expect(queue.started).toEqual(['a1', 'a2']);
  await queue.add('b1 b2 c1');
  await queue.end('a1');
  await queue.end('b1');
  expect(queue.started).toEqual(['a1', 'a2', 'b1', 'c1', 'b2']);
});

test('a client has a share of the waiting room, and a full room turns out the longest line', async () => {
  const queue = held({ atOnce: 1, room: { each: 3, total: 4, limit: 'someQueue' } });
  await queue.add('a1 a2 a3 a4 a5 b1 c1 d1 e1');
  expect(queue.refused).toEqual({
    a5: 'Outage someQueue',
    a4: 'Outage someQueueTotal',
    a3: 'Outage someQueueTotal',
    e1: 'Outage someQueueTotal',
  });
  expect(await queue.drain()).toBe('a1 b1 c1 d1 a2');
});

test('patient work is never refused, and background work comes last', async () => {
  const queue = held({ atOnce: 1, room: { each: 1, total: 1, limit: 'someQueue' } });
  await queue.add('a1');
  await queue.add('b1 b2 c1', { background: true });
  await queue.add('a2 a3 a4', { patient: true });
  await queue.add('b3');
  expect([await queue.drain(), queue.refused]).toEqual(['a1 b3 a2 a3 a4 c1 b1 b2', {}]);
});

test('background work of many clients leaves a place for a request', async () => {
  const queue = held({ atOnce: 3 });
  await queue.add('a1 b1 c1', { background: true });
  await queue.add('d1');
  await queue.end('d1');
  expect(queue.started).toEqual(['a1', 'b1', 'd1']);
  expect(await queue.drain()).toBe('a1 b1 d1 c1');
});

test('work that is given up leaves its place to other work', async () => {
  const [queue, hangUp] = [
    held({ atOnce: 1, room: { each: 1, total: 1, limit: 'q' } }),
    new AbortController(),
  ];
  await queue.add('a1 a2', {}, hangUp.signal);
  hangUp.abort();
  await queue.add('a3');
  expect([await queue.drain(), queue.refused]).toEqual(['a1 a3', { a2: 'AbortError' }]);
});

test('whatever comes and fails, all of it runs, and never too much at once', async () => {
  const piece = fc.record({
    client: fc.constantFrom(...'abc'),
    background: fc.boolean(),
    turns: fc.nat(3),
    fails: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 4 }),
    fc.array(piece),
    async (atOnce, pieces) => {
      const [queue, running] = [new FairQueue({ atOnce }), new Set()];
      const outcomes = await Promise.allSettled(
        pieces.map((each) =>
          queue.run(each, async () => {
            const own = [...running.add(each)].filter(({ client }) => client === each.client);
            const fits = running.size <= atOnce && own.length <= Math.max(1, atOnce - 1);
            for (let turn = 0; turn < each.turns; turn++) await nextTurn();
            running.delete(each);
            return each.fails ? Promise.reject(fits) : fits;
          }),
        ),
      );
      expect(outcomes.map(({ value, reason }) => value ?? reason)).toEqual(pieces.map(() => true));
      expect([queue.isFull, queue.clientsAtTheirShare()]).toEqual([false, []]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});
