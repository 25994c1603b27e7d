/** What is drawn piece by piece, beside what each library makes of the whole model at once. */
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Box3, Matrix4 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { expect, test } from 'vitest';
import { meshOf } from '../../../model/scene/mesh.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { CORPUS } from '../../support/corpus.ts';
import { flattened, resolver } from '../../support/exports.ts';

const MODELS = globSync(['ifc/*.ifc', 'step/{as1,exporters,cax-if,nist}/*.{stp,step}'], {
  cwd: CORPUS,
}).sort();

const parsed = async (file) =>
  (await new GLTFLoader().parseAsync(new Uint8Array(await meshOf(file)).buffer, '')).scene;
const bounds = (box) => (box.isEmpty() ? [] : [...box.min.toArray(), ...box.max.toArray()]);

test.each(MODELS)('%s fills the same space, with the same objects', async (path) => {
  const uri = pathToFileURL(join(CORPUS, path)).href;
  const meshes = new Map();
  const { nodes } = await buildScene(
    resolver(),
    uri,
    async (key, file) => void meshes.set(key, await parsed(file)),
  );
  const [drawn, objects] = [new Box3(), new Set()];
  for (const { mesh, matrix, name } of nodes)
    for (const piece of meshes
      .get(mesh)
      ?.children.filter(({ userData }) => matrix || userData.object === name) ?? []) {
      const placed = piece.clone();
      if (matrix) placed.applyMatrix4(new Matrix4().fromArray(matrix));
      drawn.expandByObject(placed, true);
      objects.add(piece.userData.object);
    }

  const text = String(await flattened(uri));
  const unseen = new Set(text.match(/(?<==IFC(SPACE|ANNOTATION|GRID|OPENING\w+|VIRTUALELEMENT)\(').{22}/g));
  const whole = (await parsed(Buffer.from(text))).children.filter(
    ({ userData }) => !unseen.has(userData.object),
  );
  const expected = whole.reduce((box, piece) => box.expandByObject(piece, true), new Box3());
  const slack = expected.min.distanceTo(expected.max) / 200;
  expect(
    bounds(drawn).map((value, at) =>
      Math.abs(value - bounds(expected)[at]) < slack ? bounds(expected)[at] : value,
    ),
  ).toEqual(bounds(expected));
  expect(objects).toEqual(new Set(whole.map(({ userData }) => userData.object)));
});
