/** The boxes of assemblies whose components a scene does not list, and the pages of a wide level. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn } from '../../support/exports.ts';
import { generated } from '../../support/generated.ts';
import { hosting } from '../../support/hosting.ts';

const { api, repository, ann } = await hosting();
const files = filesIn(join((await generated({ parts: 9, fanOut: 3, sides: 3 })).path, 'm'));
const { at, change } = await repository('ann/plant', files);
const sceneOf = async (query = '') => (await api(ann, `scene?uri=${at('ISO-10303.p21')}${query}`)).body;

test('the top of a scene has the box of all below it, also after a part has changed', async () => {
  const tops = async () => [(await sceneOf('&depth=1')).nodes[0], (await sceneOf()).nodes[0]];
  const [alone, listed] = await tops();
  expect(alone).toEqual({ ...listed, more: 3 });
  expect(alone.boxIsPartial).toBeUndefined();
  const part = 'part-000000.stp';
  await change({ [part]: files[part].replace(/(CARTESIAN_POINT\('',\([1-9][\d.]+,0\.,)0\./, '$1-500.') });
  expect((await tops()).map(({ box }) => box)).toEqual(Array(2).fill(alone.box.with(2, -500)));
});

test('a level is paged through by its width', async () => {
  const { uri, nodes } = await sceneOf('&depth=2&width=2');
  const branches = [{ path: ['top'], skip: 2 }];
  const { body: rest } = await api(ann, 'scene/branches', { uri, branches, depth: 1, width: 2 });
  expect([nodes.length, nodes[0].more, rest.more]).toEqual([3, 1, [0]]);
  expect([...nodes, ...rest.nodes].map(({ name }) => name)).toEqual(
    (await sceneOf('&depth=2')).nodes.map(({ name }) => name),
  );
});
