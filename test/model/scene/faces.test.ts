import { join } from 'node:path';
import { expect, test } from 'vitest';
import { split } from '../../../model/index.ts';
import { locateFace } from '../../../model/scene/faces.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { AS1, filesIn, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';

const folder = folderWith({ 'as1.stp': AS1 });
await split(resolver(), folder.uri('as1.stp'), { output: join(folder.path, 'as1') });

test.each([
  ['as1.stp', AS1],
  ['as1/ISO-10303.p21', filesIn(join(folder.path, 'as1'))['bolt.stp']],
])("the faces of the bolt's mesh in %s lead to its seven faces in the file", async (path, text) => {
  const [uri, excerpts] = [folder.uri(path), new Map()];
  const { nodes } = await buildScene(
    resolver(),
    uri,
    async (key, excerpt) => void excerpts.set(key, excerpt),
  );
  const meshOf = (product) => nodes.find(({ name }) => name === product).mesh;
  const locate = (face, mesh = meshOf('bolt')) =>
    locateFace(resolver(), uri, { product: 'bolt', mesh, face });
  const typeAt = (address) => new RegExp(`^${new URL(address).hash} ?= ?(\\w+)`, 'm').exec(text)[1];
  const numbers = [...String(excerpts.get(meshOf('bolt'))).matchAll(/^#(\d+)=ADVANCED_FACE/gm)];
  const found = await Promise.all(numbers.map(([, number]) => locate(Number(number))));
  expect([...new Set(found.map(({ face }) => face))].map(typeAt)).toEqual(Array(7).fill('ADVANCED_FACE'));
  expect(typeAt(found[0].representation)).toBe('ADVANCED_BREP_SHAPE_REPRESENTATION');
  await expect(locate(1)).rejects.toThrow('has no face 1');
  await expect(locate(3, meshOf('nut'))).rejects.toThrow('has no part bolt with that shape');
});
