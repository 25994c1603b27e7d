/** What keeps the summaries of a very large model small in memory. */
import { rmSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  forwardsLeadingInto,
  forwardsNamed,
  mayRepeatAName,
  packForwards,
  unpackForwards,
} from '../../../model/summary/forwards.ts';
import { Summaries } from '../../../model/summary/store.ts';
import { folderWith } from '../../support/folder.ts';

describe('packed forwards', () => {
  const all = Array.from({ length: 6000 }, (_, at) => {
    const [stem, anchor] = [`assembly-number-${Math.floor(at / 700)}`, `a-part-with-a-long-name_${at}`];
    return { name: `${stem}.${anchor}`, file: `${stem}.stp`, anchor };
  });
  const textOf = (some) =>
    Buffer.from(some.map(({ name, file, anchor }) => `<${name}>=<${file}#${anchor}>;\n`).join(''));
  const packed = packForwards(textOf(all));

  test('take a fraction of their text, and come back in their order', () => {
    expect(packed.length).toBeGreaterThan(5);
    expect(serialize(packed).length).toBeLessThan(textOf(all).length / 5);
    expect([...unpackForwards(packed)]).toEqual(all);
    expect([...unpackForwards(packForwards(textOf([])))]).toEqual([]);
  });

  test('are found by name and by file, across slices', () => {
    for (const at of [0, 3000, 5999]) expect(forwardsNamed(packed, all[at].name)).toEqual([all[at]]);
    expect(forwardsNamed(packed, all[0].anchor)).toEqual([]);
    expect(forwardsLeadingInto(packed, new Set([all[5999].file, all[700].file, 'absent.stp']))).toEqual([
      ...all.slice(700, 1400),
      ...all.slice(5600),
    ]);
  });

  test('show a name that two slices have', () => {
    const twice = packForwards(textOf([...all, { ...all[1], name: all[0].name }]));
    expect([mayRepeatAName(packed), mayRepeatAName(twice)]).toEqual([false, true]);
    expect(forwardsNamed(twice, all[0].name)).toHaveLength(2);
  });
});

describe('a store with files', () => {
  function setting() {
    const path = join(folderWith().path, 'summaries');
    const store = new Summaries(10_000, (_, key) => join(path, key));
    return { store, removeFiles: () => rmSync(path, { recursive: true }) };
  }

  test('leaves swept summaries on disk', () => {
    const { store, removeFiles } = setting();
    store.set('', 'swept', { value: 1 }, true);
    store.set('', 'other', { value: 2 });
    expect(store.get('', 'swept', true)).toEqual({ value: 1 });
    removeFiles();
    expect([store.get('', 'swept', true), store.get('', 'other')]).toEqual([undefined, { value: 2 }]);
  });

  test('holds a large summary only while it is in use, and pushes no other out for it', async () => {
    const { store, removeFiles } = setting();
    const inUse = { text: 'x'.repeat(9500) };
    store.set('', 'small', { value: 1 });
    store.set('', 'used', { value: inUse });
    store.set('', 'unused', { value: { ...inUse } });
    removeFiles();
    const session = new Session();
    session.connect();
    onTestFinished(() => session.disconnect());
    await nextTurn();
    await session.post('HeapProfiler.collectGarbage');
    await nextTurn();
    expect(store.get('', 'used').value).toBe(inUse);
    expect([store.get('', 'unused'), store.get('', 'small')]).toEqual([undefined, { value: 1 }]);
  });
});

test('a store without files keeps swept summaries in memory', () => {
  const store = new Summaries(10_000);
  store.set('', 'swept', { value: 1 }, true);
  expect(store.get('', 'swept', true)).toEqual({ value: 1 });
});
